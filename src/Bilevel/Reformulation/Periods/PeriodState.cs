namespace Bilevel.Reformulation;

/// <summary>The values that a place's column takes over all periods.</summary>
internal readonly record struct PlaceRange(int Place, double Lower, double Width);

/// <summary>A linear function of a <see cref="PeriodState"/>'s shares, plus a constant for each period.</summary>
/// <param name="Slopes">By share, padded.</param>
/// <param name="Constants">By period.</param>
/// <param name="Size">Bounds the terms that it came from, and so measures its rounding error.</param>
internal sealed record StateFunction(double[] Slopes, double[] Constants, double Size)
{
    /// <summary>The constant in an occurrence's period, or for a ramp its change.</summary>
    public double ConstantAt(Occurrence at) => Constants[at.Period] - (at.Earlier is int earlier ? Constants[earlier] : 0);
}

/// <summary>
/// The columns of a period that its <see cref="Elimination"/> leaves, each as a share of its range over all periods. All other
/// columns are functions of these shares.
/// </summary>
internal sealed class PeriodState
{
    private readonly Timeline timeline;
    private readonly int placeCount;

    // The places that have one value in all periods, and so no share.
    private readonly PlaceRange[] constant;

    private PeriodState(Timeline timeline, Elimination elimination, PlaceRange[] ranges)
    {
        (this.timeline, Elimination, placeCount) = (timeline, elimination, timeline.Columns[0].Length);
        (Shares, constant) = (Array.FindAll(ranges, range => range.Width > 0), Array.FindAll(ranges, range => range.Width == 0));
        Balances = [.. elimination.Balances.Select(row => FunctionOf(row, 1))];
    }

    public Elimination Elimination { get; }

    public PlaceRange[] Shares { get; }

    /// <summary>Each is zero at every point.</summary>
    public StateFunction[] Balances { get; }

    /// <summary>Null if one of the columns has no finite range.</summary>
    public static PeriodState? Of(Timeline timeline, Deadline deadline)
    {
        var elimination = new Elimination(timeline, deadline);
        var (lower, upper) = RangesOf(timeline.Rows);
        PlaceRange[] ranges =
            [.. from place in Enumerable.Range(0, timeline.Columns[0].Length)
                where !elimination.Solved.ContainsKey(place)
                let least = timeline.Columns.Min(columns => lower[columns[place]])
                select new PlaceRange(place, least, timeline.Columns.Max(columns => upper[columns[place]]) - least)];
        return Array.TrueForAll(ranges, range => range.Width is >= 0 and < double.PositiveInfinity)
            ? new(timeline, elimination, ranges)
            : null;
    }

    /// <summary>The function that some entries by place come to.</summary>
    public StateFunction FunctionOf(Entry[] terms)
    {
        double[] row = Kernel.NewVector(placeCount + timeline.Length);
        foreach (var (place, entry) in terms)
        {
            row[place] += entry;
            if (Elimination.Solved.TryGetValue(place, out double[]? solved))
            {
                Kernel.Add(row, -entry, solved);
            }
        }

        return FunctionOf(row, terms.Sum(entry => Math.Abs(entry.Value)));
    }

    // The declared bounds, and where one is absent what a single inequality makes of the others, as an offer limits a sale.
    private static (double[] Lower, double[] Upper) RangesOf(FollowerRows rows)
    {
        double[] lower = [.. rows.Quantities.Select(column => column.Lower)];
        double[] upper = [.. rows.Quantities.Select(column => column.Upper)];
        foreach (var (_, normal, limit) in rows.Inequalities)
        {
            if (Array.FindAll(normal, entry => double.IsInfinity(Most(entry))) is { Length: <= 1 } open)
            {
                double sum = normal.Select(Most).Where(double.IsFinite).Sum();
                foreach (Entry entry in open.Length == 1 ? open : normal)
                {
                    double bound = (limit - sum + (open.Length == 1 ? 0 : Most(entry))) / entry.Value;
                    ref double side = ref (entry.Value > 0 ? lower : upper)[entry.Column];
                    side = double.IsInfinity(side) ? bound : side;
                }
            }
        }

        return (lower, upper);

        double Most(Entry entry) => entry.Value * (entry.Value > 0 ? upper : lower)[entry.Column];
    }

    // The weight is that of the entries before any cancelled.
    private StateFunction FunctionOf(double[] row, double weight)
    {
        double[] slopes = Kernel.NewVector(Shares.Length), sides = row[placeCount..(placeCount + timeline.Length)];
        Array.ConvertAll(Shares, share => row[share.Place] * share.Width).CopyTo(slopes, 0);
        double atLower = 0, size = sides.Max(Math.Abs);
        foreach (var (place, lower, width) in Shares.Concat(constant))
        {
            atLower += row[place] * lower;
            size += (weight + Math.Abs(row[place])) * (Math.Abs(lower) + width);
        }

        return new(slopes, Array.ConvertAll(sides, side => side + atLower), size);
    }
}
