using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using static Bilevel.Numerics.Kernel;
using Lanes = System.Runtime.Intrinsics.Vector512<double>;

namespace Bilevel.Lp;

/// <summary>
/// Pricing and the two passes of the ratio test (Harris 1973), on vectors that are padded as the <see cref="Kernel"/> asks.
/// </summary>
internal static class PivotChoice
{
    /// <summary>The row that is furthest outside its bounds, by squared violation over weight, or -1.</summary>
    [MethodImpl(Hot)]
    public static int SteepestRow(ReadOnlySpan<double> values, double[] lower, double[] upper, double[] weights)
    {
        Best best = new();
        for (int i = 0; i < values.Length; i += Width)
        {
            Lanes violation = Vector512.MaxNative(Load(lower, i) - Load(values, i), Load(values, i) - Load(upper, i));
            best.Consider(Above(violation, Tolerance.Primal) * violation / Load(weights, i), i);
        }

        return best.Index;
    }

    /// <summary>
    /// The longest dual step along sign * row, each reduced cost being allowed to cross zero by the slack. An entry
    /// blocks if its column may move the way that its sign asks: rise and fall are 1 where a column may, else 0.
    /// </summary>
    [MethodImpl(Hot)]
    public static double DualStep(
        ReadOnlySpan<double> row, double sign, double[] reduced, double[] rise, double[] fall, double slack)
    {
        // Two at a time hide the latency of the comparisons.
        LeastRatio even = new(), odd = new();
        int j = 0;
        for (; j + Width < row.Length; j += 2 * Width)
        {
            even.Consider(Blocking(Load(row, j) * sign, Load(reduced, j), Load(rise, j), Load(fall, j)), slack);
            int k = j + Width;
            odd.Consider(Blocking(Load(row, k) * sign, Load(reduced, k), Load(rise, k), Load(fall, k)), slack);
        }

        if (j < row.Length)
        {
            even.Consider(Blocking(Load(row, j) * sign, Load(reduced, j), Load(rise, j), Load(fall, j)), slack);
        }

        return Least(Vector512.MinNative(even.Ratios, odd.Ratios));
    }

    /// <summary>The column with the largest entry among those that block within the step, or -1.</summary>
    [MethodImpl(Hot)]
    public static int LargestWithin(
        ReadOnlySpan<double> row, double sign, double[] reduced, double[] rise, double[] fall, double step)
    {
        Best best = new();
        for (int j = 0; j < row.Length; j += Width)
        {
            var (size, room) = Blocking(Load(row, j) * sign, Load(reduced, j), Load(rise, j), Load(fall, j));
            best.Consider(Above(size, Tolerance.Pivot) & Vector512.LessThanOrEqual(room, size * step), j);
        }

        return best.Index;
    }

    /// <summary>The column that lowers the objective most steeply, by squared reduced cost over weight, or -1.</summary>
    [MethodImpl(Hot)]
    public static int SteepestColumn(ReadOnlySpan<double> reduced, double[] rise, double[] fall, double[] weights)
    {
        Best best = new();
        for (int j = 0; j < reduced.Length; j += Width)
        {
            Lanes gain = Vector512.MaxNative(-Load(reduced, j) * Load(rise, j), Load(reduced, j) * Load(fall, j));
            best.Consider(Above(gain, Tolerance.Dual) * gain / Load(weights, j), j);
        }

        return best.Index;
    }

    /// <summary>The longest step along sign * column that keeps the values within their bounds, up to the tolerance.</summary>
    [MethodImpl(Hot)]
    public static double PrimalStep(ReadOnlySpan<double> column, double sign, double[] values, double[] lower, double[] upper)
    {
        Lanes step = Vector512.Create(double.PositiveInfinity);
        for (int i = 0; i < column.Length; i += Width)
        {
            Lanes entry = Load(column, i) * sign;
            Lanes room = Room(entry, Load(values, i), Load(lower, i), Load(upper, i));
            Lanes ratio = (room + Vector512.Create(Tolerance.Primal / 2)) / Vector512.Abs(entry);
            Lanes blocks = Vector512.GreaterThan(Vector512.Abs(entry), Vector512.Create(Tolerance.Pivot));
            step = Vector512.ConditionalSelect(blocks, Vector512.MinNative(step, ratio), step);
        }

        return Least(step);
    }

    /// <summary>The row with the largest entry among those that meet a bound within the step, or -1.</summary>
    [MethodImpl(Hot)]
    public static int LargestRowWithin(
        ReadOnlySpan<double> column, double sign, double[] values, double[] lower, double[] upper, double step)
    {
        Best best = new();
        for (int i = 0; i < column.Length; i += Width)
        {
            Lanes entry = Load(column, i) * sign, size = Vector512.Abs(entry);
            Lanes room = Room(entry, Load(values, i), Load(lower, i), Load(upper, i));
            best.Consider(Above(size, Tolerance.Pivot) & Vector512.LessThanOrEqual(room, size * step), i);
        }

        return best.Index;
    }

    // The size of each entry if its column may move as its sign asks, else 0; and how far its reduced cost is from zero.
    [MethodImpl(Inline)]
    private static (Lanes Size, Lanes Room) Blocking(Lanes entry, Lanes reduced, Lanes rise, Lanes fall) =>
        (Vector512.MaxNative(entry * rise, -entry * fall),
         Vector512.MaxNative(reduced ^ (entry & Vector512.Create(-0.0)), Lanes.Zero));

    // How far each value is from the bound that its entry takes it to.
    [MethodImpl(Inline)]
    private static Lanes Room(Lanes entry, Lanes value, Lanes lower, Lanes upper) => Vector512.MaxNative(
        Vector512.ConditionalSelect(Vector512.GreaterThan(entry, Lanes.Zero), upper - value, value - lower), Lanes.Zero);

    // Zero in the lanes that are not above the threshold.
    [MethodImpl(Inline)]
    private static Lanes Above(Lanes lanes, double threshold) =>
        lanes & Vector512.GreaterThan(lanes, Vector512.Create(threshold));

    // The least room over size among the sizes that can be pivoted on. Ratios are compared by products, since to divide is slow.
    [method: MethodImpl(Inline)]
    private struct LeastRatio()
    {
        private Lanes rooms = Lanes.One, sizes = Lanes.Zero;

        public readonly Lanes Ratios
        {
            [MethodImpl(Inline)]
            get => rooms / sizes;
        }

        [MethodImpl(Inline)]
        public void Consider((Lanes Size, Lanes Room) entry, double slack)
        {
            Lanes size = Above(entry.Size, Tolerance.Pivot), room = entry.Room + Vector512.Create(slack);
            Lanes isLess = Vector512.LessThan(room * sizes, rooms * size);
            rooms = Vector512.ConditionalSelect(isLess, room, rooms);
            sizes = Vector512.ConditionalSelect(isLess, size, sizes);
        }
    }

    // The first index with the greatest positive score, kept lane by lane so that no branch depends on the scores.
    private struct Best
    {
        private Lanes scores, starts;

        public readonly int Index
        {
            [MethodImpl(Inline)]
            get
            {
                double greatest = -Least(-scores);
                Lanes indices = Vector512.ConditionalSelect(
                    Vector512.Equals(scores, Vector512.Create(greatest)), starts + Lanes.Indices, Vector512.Create(1e18));
                return greatest > 0 ? (int)Least(indices) : -1;
            }
        }

        [MethodImpl(Inline)]
        public void Consider(Lanes candidates, int start)
        {
            Lanes isBetter = Vector512.GreaterThan(candidates, scores);
            scores = Vector512.ConditionalSelect(isBetter, candidates, scores);
            starts = Vector512.ConditionalSelect(isBetter, Vector512.Create((double)start), starts);
        }
    }
}
