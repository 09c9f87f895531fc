using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Bilevel.Lp;

/// <summary>
/// One step of the dual simplex method on an <see cref="EnvelopeBasis"/>. The multiplier of a violated row rises from zero, those
/// of the working rows and keys change in proportion, and the first to reach zero leaves. Among near ties the largest rate wins
/// (Harris 1973).
/// </summary>
internal sealed class EnvelopePivot(EnvelopeProgram program)
{
    // Rows without a member get a place too, so that the loops over the working rows have no branch to mispredict.
    private const int Offset = -EnvelopeRow.OfBound;

    // By member, from the offset on.
    private readonly double[] weights = [.. Arrays.Filled(Offset, double.PositiveInfinity), .. program.Weights];
    private readonly (double Multiplier, double Rate)[] keys = new (double, double)[Offset + program.Members.Length];

    // By working row, and last for the entering one: those of its member's key.
    private readonly double[] keyMultipliers = Kernel.NewVector(program.Columns.Length + 1);
    private readonly double[] keyRates = Kernel.NewVector(program.Columns.Length + 1);
    private readonly double tolerance = Tolerance.Zero * program.CostScale;

    // For the ratio test: a row's slack may only rise.
    private readonly double[] ones = Arrays.Filled(Kernel.Padded(program.Columns.Length + 1), 1.0);
    private readonly double[] zeros = Kernel.NewVector(program.Columns.Length + 1);

    // The place of the working row that leaves, or of the row whose key does.
    private int leaving;
    private bool isKey;

    /// <summary>By working row: how fast its multiplier falls.</summary>
    public double[] Rates { get; } = Kernel.NewVector(program.Columns.Length);

    /// <summary>Finds how far the row's multiplier can rise, which may be without end.</summary>
    public double Plan(EnvelopeBasis basis, in EnvelopeRow row)
    {
        basis.Express(row, Rates);
        RateKeys(basis, row.Member);
        double limit = Math.Min(LongestStep(basis.Multipliers, Rates), LongestStep(keyMultipliers, keyRates));
        if (double.IsInfinity(limit))
        {
            return limit;
        }

        var working = FastestWithin(limit, basis.Multipliers, Rates);
        var key = FastestWithin(limit, keyMultipliers, keyRates);
        isKey = key.Rate > working.Rate;
        (leaving, double largest) = isKey ? key : working;
        double[] multipliers = isKey ? keyMultipliers : basis.Multipliers;
        return leaving < 0 ? double.PositiveInfinity : Math.Max(0, multipliers[leaving] / largest);
    }

    /// <summary>Takes the finite step that was just planned.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Take(EnvelopeBasis basis, in EnvelopeRow row, double slack, double step)
    {
        double[] multipliers = basis.Multipliers;
        for (int place = 0; place < multipliers.Length; place += Kernel.Width)
        {
            Vector512<double> left = Kernel.Load(multipliers, place) - (Kernel.Load(Rates, place) * step);
            Kernel.Store(left & Vector512.GreaterThan(left, Vector512.Create(tolerance)), multipliers, place);
        }

        basis.Value -= step * slack;
        if (isKey && leaving == basis.Rows.Length)
        {
            basis.Keys[row.Member] = row.Function;
            return;
        }

        if (isKey)
        {
            basis.SwapWithKey(leaving);
            Rates[leaving] = keyRates[leaving];
        }

        basis.Exchange(leaving, row, Rates, slack);
        multipliers[leaving] = step;
    }

    private double LongestStep(double[] multipliers, double[] rates) =>
        PivotChoice.DualStep(rates, 1, multipliers, ones, zeros, tolerance);

    // The place with the largest rate among those whose multipliers reach zero within the limit, with that rate; or -1 and 0.
    private (int Place, double Rate) FastestWithin(double limit, double[] multipliers, double[] rates) =>
        PivotChoice.LargestWithin(rates, 1, multipliers, ones, zeros, limit) is >= 0 and int place
            ? (place, rates[place])
            : (-1, 0);

    // A key's multiplier is its member's weight less those of the member's other rows.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void RateKeys(EnvelopeBasis basis, int entering)
    {
        var (rows, multipliers, rates) = (basis.Rows, basis.Multipliers, Rates);
        foreach (ref readonly EnvelopeRow row in rows.AsSpan())
        {
            keys.At(Offset + row.Member) = (weights.At(Offset + row.Member), 0);
        }

        keys[Offset + entering] = (weights[Offset + entering], 1);
        for (int place = 0; place < rows.Length; place++)
        {
            ref var key = ref keys.At(Offset + rows[place].Member);
            (key.Multiplier, key.Rate) = (key.Multiplier - multipliers.At(place), key.Rate - rates.At(place));
        }

        for (int place = 0; place < rows.Length; place++)
        {
            (keyMultipliers.At(place), keyRates.At(place)) = keys.At(Offset + rows[place].Member);
        }

        (keyMultipliers[rows.Length], keyRates[rows.Length]) = keys[Offset + entering];
    }
}
