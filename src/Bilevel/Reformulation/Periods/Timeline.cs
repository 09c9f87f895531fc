namespace Bilevel.Reformulation;

/// <summary>One inequality of a <see cref="Face"/>.</summary>
/// <param name="Pair">Its pair.</param>
/// <param name="Period">Where it holds.</param>
/// <param name="Earlier">For a ramp: the period that the change is from.</param>
/// <param name="Limit">The least value of the face's normal there.</param>
internal readonly record struct Occurrence(int Pair, int Period, int? Earlier, double Limit);

/// <summary>
/// An inequality that recurs, such as one line's limit in each hour. That of a ramp limits the change between two periods.
/// </summary>
/// <param name="Normal">By place in a period. It has the followers' columns alone.</param>
/// <param name="IsRamp">Whether the normal multiplies a change.</param>
/// <param name="SeesLeader">Whether the leader moves the limits, so that they say nothing of the other columns.</param>
internal sealed record Face(Entry[] Normal, bool IsRamp, bool SeesLeader)
{
    public List<Occurrence> Occurrences { get; } = [];

    /// <summary>The place, if this is a fixed bound on one column.</summary>
    public int? BoundedPlace => this is { Normal: [var only], IsRamp: false, SeesLeader: false } ? only.Column : null;
}

/// <summary>
/// The followers as periods with the same equalities, which only ramp limits tie together. A column's place in its period is by
/// the model's order: first those that a follower chooses, then those of the leader that the equalities have.
/// </summary>
internal sealed class Timeline
{
    private static readonly EqualityComparer<Face> ByNormal = EqualityComparer<Face>.Create(
        (a, b) => (a!.IsRamp, a.SeesLeader) == (b!.IsRamp, b.SeesLeader) && a.Normal.SequenceEqual(b.Normal),
        face => face.Normal.Aggregate(0, HashCode.Combine));

    // By chosen column of a period.
    private readonly Dictionary<int, (int Period, int Place)> places = [];
    private readonly Dictionary<Face, Face> faces = new(ByNormal);

    private Timeline(FollowerRows rows, int[][] chosen)
    {
        (Rows, ChosenCount) = (rows, chosen[0].Length);
        foreach (var (period, columns) in chosen.Index())
        {
            foreach (var (place, column) in columns.Index())
            {
                places[column] = (period, place);
            }
        }

        ILookup<int, Equality> byPeriod = rows.Equalities.ToLookup(row => PeriodOf(rows.Chosen(row.Terms)));
        Columns = [.. chosen.Select((columns, period) =>
            columns.Union(byPeriod[period].SelectMany(row => row.Terms).Select(entry => entry.Column)).ToArray())];
        Equalities = [.. Columns.Select((columns, period) => InPlaces(byPeriod[period], columns))];
    }

    public FollowerRows Rows { get; }

    /// <summary>The number of periods.</summary>
    public int Length => Columns.Length;

    /// <summary>By period and place: the column's quantity.</summary>
    public int[][] Columns { get; }

    /// <summary>How many places have columns that a follower chooses.</summary>
    public int ChosenCount { get; }

    /// <summary>By period, with places for columns. Only their values differ between periods.</summary>
    public Equality[][] Equalities { get; }

    public IEnumerable<Face> Faces => faces.Keys;

    /// <summary>Null unless there are ramp limits, all that they tie together is alike, and nothing else ties it.</summary>
    public static Timeline? Of(KktSystem kkt, Deadline deadline)
    {
        if (!FollowerRows.AreLinear(kkt) || !FollowerRows.MayHaveRamps(kkt))
        {
            return null;
        }

        var rows = new FollowerRows(kkt, deadline);
        int[][] chosen = PeriodsOf(rows);
        if (chosen.Length == 0 || Array.Exists(chosen, columns => columns.Length != chosen[0].Length))
        {
            return null;
        }

        var timeline = new Timeline(rows, chosen);
        bool areAlike = Array.TrueForAll(timeline.Equalities, timeline.AreLikeTheFirst);
        return areAlike && rows.Inequalities.TrueForAll(row => timeline.TryAdd(row, deadline)) ? timeline : null;
    }

    /// <summary>The cost of a place's column in a period.</summary>
    public double CostOf(int period, int place) => Rows.Costs[Columns[period][place]];

    /// <summary>The declared bounds of a place's column in a period.</summary>
    public (double Lower, double Upper) BoundsOf(int period, int place) =>
        (Rows.Quantities[Columns[period][place]].Lower, Rows.Quantities[Columns[period][place]].Upper);

    /// <summary>Whether a follower chooses a place's column, and it is fixed in no period.</summary>
    public bool MayMove(int place) => place < ChosenCount && !Array.Exists(Columns, columns => Rows.IsFixed(columns[place]));

    // Without the differences the columns fall into sets. The periods are those that a difference joins to another.
    private static int[][] PeriodsOf(FollowerRows rows)
    {
        var sets = new DisjointSets(rows.Quantities.Count);
        ILookup<bool, Entry[]> normals = rows.Inequalities.Select(row => rows.Chosen(row.Normal)).ToLookup(rows.IsDifference);
        foreach (Entry[] terms in rows.Equalities.Select(row => rows.Chosen(row.Terms)).Concat(normals[false]))
        {
            Array.ForEach(terms, entry => sets.Join(entry.Column, terms[0].Column));
        }

        HashSet<int> tied = [.. normals[true].Select(terms => terms.Select(entry => sets.Find(entry.Column)).ToHashSet())
            .Where(roots => roots.Count > 1).SelectMany(roots => roots)];
        return [.. rows.Costs.Keys.Order().GroupBy(sets.Find).Where(set => tied.Contains(set.Key)).Select(set => set.ToArray())];
    }

    private static Equality[] InPlaces(IEnumerable<Equality> rows, int[] columns)
    {
        Dictionary<int, int> placeOf = columns.Index().ToDictionary(column => column.Item, column => column.Index);
        return [.. rows.Select(row => row with
        {
            Terms = [.. row.Terms.Select(entry => new Entry(placeOf[entry.Column], entry.Value)).OrderBy(entry => entry.Column)],
        })];
    }

    // The last that the columns are in, or -1.
    private int PeriodOf(Entry[] chosen) =>
        chosen.Select(entry => places.TryGetValue(entry.Column, out var at) ? at.Period : -1).DefaultIfEmpty(-1).Max();

    private bool AreLikeTheFirst(Equality[] rows) => rows.Length == Equalities[0].Length
        && rows.Zip(Equalities[0]).All(both => both.First.Terms.SequenceEqual(both.Second.Terms));

    // False if it ties periods together in another way than a ramp does.
    private bool TryAdd(PairedRow row, Deadline deadline)
    {
        deadline.ThrowIfPassed();
        Entry[] chosen = Rows.Chosen(row.Normal);
        int period = PeriodOf(chosen);
        if (period < 0)
        {
            return true;
        }

        int earlier = chosen.Min(entry => places[entry.Column].Period);
        Entry[] normal = Part(period, 1);
        bool isRamp = earlier != period;
        if (isRamp && !(chosen.Length == 2 * normal.Length && normal.SequenceEqual(Part(earlier, -1))))
        {
            return false;
        }

        Face face = new(normal, isRamp, SeesLeader: chosen.Length < row.Normal.Length);
        face = faces.TryAdd(face, face) ? face : faces[face];
        face.Occurrences.Add(new(row.Pair, period, isRamp ? earlier : null, row.Limit));
        return true;

        Entry[] Part(int own, int sign) =>
            [.. from entry in chosen
                where places[entry.Column].Period == own
                orderby entry.Column
                select new Entry(places[entry.Column].Place, sign * entry.Value)];
    }
}
