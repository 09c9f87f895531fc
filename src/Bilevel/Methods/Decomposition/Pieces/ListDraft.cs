using Bilevel.Reformulation;

namespace Bilevel.Methods;

/// <summary>A <see cref="ListedPart"/> in the making. Its followers are listed one by one, each on any thread.</summary>
internal sealed class ListDraft : IDisposable
{
    // Cells grow fast in number and size with the columns. Beyond so many, a list only beats trees if scenarios share them, and
    // then a follower's cells may take so many bytes for each scenario.
    private const int FewAxes = 4;
    private const long BytesPerScenario = 12 << 20;
    private const long MostBytes = 128 << 20;

    private readonly KktSystem kkt;
    private readonly Links links;
    private readonly Limits limits;
    private readonly LeaderAxes? axes;
    private readonly int[] rows;

    // By follower.
    private readonly PieceFinder?[] finders;
    private readonly Listing?[] listings;
    private long iterations;

    public ListDraft(Family family, KktSystem kkt, Links links, Limits limits, bool mayList)
    {
        int count = family.Parts.Count;
        (Family, this.kkt, this.links, finders, listings) = (family, kkt, links, new PieceFinder[count], new Listing[count]);
        axes = mayList ? LeaderAxes.Of(family, count == 1 ? FewAxes : Spot.MostDimensions, kkt, links) : null;
        this.limits = limits with { Bytes = axes?.Count > FewAxes ? Math.Min(count * BytesPerScenario, MostBytes) : MostBytes };
        IEnumerable<int> members = family.Parts.SelectMany(part => part.Members).Concat(family.Members);
        rows = IsTried ? [.. links.Touching(members).Except(family.Members)] : [];
        HasFailed = !IsTried;
    }

    public Family Family { get; }

    /// <summary>Whether the family has the structure that a list needs.</summary>
    public bool IsTried => axes is not null;

    public bool HasFailed { get; private set; }

    /// <summary>The linear programs of the followers that are done with.</summary>
    public long Iterations => iterations;

    public long Bytes => listings.Sum(own => own?.Bytes ?? 0);

    /// <summary>Works on one follower. False if the meter's turn is over first.</summary>
    public bool Advance(int follower)
    {
        ref PieceFinder? finder = ref finders[follower];
        finder ??= HasFailed ? null : PieceFinder.For(Family.Parts[follower], axes!, rows, kkt, links, limits);
        while (!HasFailed && finder?.Step() == true && finder.Result is null)
        {
            if (limits.Meter.IsTurnOver)
            {
                return false;
            }
        }

        if ((listings[follower] = finder?.Result) is null)
        {
            HasFailed = true;
        }

        Interlocked.Add(ref iterations, finder?.Iterations ?? 0);
        finder?.Dispose();
        finder = null;
        return true;
    }

    /// <summary>Once all followers are done with: the part, or null if one has failed.</summary>
    public ListedPart? Finish() => HasFailed
        ? null
        : new(rows, Family.Parts, [.. listings.OfType<Listing>()], SharedPiece(axes!), axes!, axes!.Stepped(links), limits);

    public void Dispose() => Array.ForEach(finders, finder => finder?.Dispose());

    // The shared columns' own costs and activities.
    private Piece SharedPiece(LeaderAxes axes)
    {
        int[] columns = [.. Family.Members.Intersect(axes.Columns)];
        var terms = (from column in columns
                     from entry in links.Of(column, rows)
                     select (Link: entry.Column, Activity: entry.Value * axes.ValueOf(column))).ToArray();
        return new(
            Value: default,
            Sides: new([], axes.Count),
            axes.Domain.Vertices,
            columns.Aggregate(default(Affine), (sum, column) => sum + (links.CostOf(column) * axes.ValueOf(column))),
            Array.ConvertAll(terms, term => term.Link),
            new([.. terms.SelectMany(term => Enumerable.Repeat(term.Activity, 2))], axes.Count));
    }
}
