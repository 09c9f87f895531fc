using Bilevel.Lp;

namespace Bilevel.Methods;

/// <summary>
/// A difference D of prices, such as that between two hours, with the thresholds at which followers change their minds about it.
/// Its columns describe a distribution of D. For the sorted thresholds d_k, h_k is the mean of (D - d_k)+. That is convex in d_k,
/// and its fall s_k between d_k and d_(k+1) lies between the chances that D &gt;= d_(k+1) and that D &gt; d_k.
/// <para>
/// Followers break a tie each in its own way, so thresholds that rounding may have parted count as one. A value of D among them
/// is moved onto the first, by at most the <see cref="Blur"/>.
/// </para>
/// </summary>
internal sealed class Spread
{
    // The rows that tie h to the falls are also added up in runs of 4, 16 and so on. Those sums say nothing new, but a gradient
    // method carries a change only one row further at each step.
    private const int RunGrowth = 4;

    private readonly List<double> knots;
    private readonly int[] excesses;
    private readonly int[] falls;

    /// <param name="difference">D, with no constant.</param>
    /// <param name="thresholds">In any order.</param>
    /// <param name="noise">More than twice the rounding error of any threshold.</param>
    /// <param name="domain">The prices, which are the program's first columns.</param>
    /// <param name="program">Gets the columns and the rows.</param>
    /// <param name="size">Typical of a change of D.</param>
    public Spread(
        AffineFunction difference, double[] thresholds, double noise, Polyhedron domain, ProgramBuilder program, double size)
    {
        var (least, most) = difference.RangeIn(domain);
        double[] inside = [.. thresholds.Where(threshold => threshold >= least - noise && threshold <= most + noise).Order()];
        knots = [least - (3 * noise), .. inside.Where((own, k) => k == 0 || own > inside[k - 1] + noise), most + (3 * noise)];
        Blur = noise * (inside.Length + 1);
        (Least, Most) = (least - noise, most + noise);
        excesses = [.. knots.Select(knot => program.AddColumn(0, knots[^1] - knot, size))];
        falls = [.. knots.Skip(1).Select(_ => program.AddColumn(0, 1, 1))];
        program.AddRow(-knots[0] - Blur, -knots[0] + Blur, [(excesses[0], 1), .. difference.Terms(-1)]);
        for (int k = 1; k < falls.Length; k++)
        {
            program.AtLeast(0, (falls[k - 1], 1), (falls[k], -1));
        }

        for (int run = 1; run <= falls.Length; run *= RunGrowth)
        {
            for (int first = 0; first + run <= falls.Length; first += run)
            {
                var drops = Enumerable.Range(first, run).Select(k => (falls[k], knots[k] - knots[k + 1]));
                program.AddRow(0, 0, [(excesses[first], 1), (excesses[first + run], -1), .. drops]);
            }
        }
    }

    public double Blur { get; }

    /// <summary>D is surely above a threshold that is below this.</summary>
    public double Least { get; }

    /// <summary>D is surely below a threshold that is above this.</summary>
    public double Most { get; }

    /// <summary>The columns of h at one of the thresholds that D may reach, and of the falls before and after it.</summary>
    public (int Excess, int Before, int After) At(double threshold)
    {
        int knot = knots.BinarySearch(threshold) is var found && found >= 0 ? found : ~found - 1;
        return (excesses[knot], falls[knot - 1], falls[knot]);
    }
}
