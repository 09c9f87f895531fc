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
        Knots = [least - (3 * noise), .. inside.Where((own, k) => k == 0 || own > inside[k - 1] + noise), most + (3 * noise)];
        Blur = noise * (inside.Length + 1);
        (Least, Most) = (least - noise, most + noise);
        Excesses = [.. Knots.Select(knot => program.AddColumn(0, Knots[^1] - knot, size))];
        Falls = [.. Knots.Skip(1).Select(_ => program.AddColumn(0, 1, 1))];
        (Plain, Negated) = (new(this, isNegated: false), new(this, isNegated: true));
        program.AddRow(-Knots[0] - Blur, -Knots[0] + Blur, [(Excesses[0], 1), .. difference.Terms(-1)]);
        for (int k = 1; k < Falls.Length; k++)
        {
            program.AtLeast(0, (Falls[k - 1], 1), (Falls[k], -1));
        }

        for (int run = 1; run <= Falls.Length; run *= RunGrowth)
        {
            for (int first = 0; first + run <= Falls.Length; first += run)
            {
                var drops = Enumerable.Range(first, run).Select(k => (Falls[k], Knots[k] - Knots[k + 1]));
                program.AddRow(0, 0, [(Excesses[first], 1), (Excesses[first + run], -1), .. drops]);
            }
        }
    }

    /// <summary>The thresholds, and one more beyond each end of the range of D.</summary>
    public double[] Knots { get; }

    /// <summary>By knot: the column h.</summary>
    public int[] Excesses { get; }

    /// <summary>By knot but the last: the column s.</summary>
    public int[] Falls { get; }

    public double Blur { get; }

    public SpreadView Plain { get; }

    public SpreadView Negated { get; }

    /// <summary>D is surely above a threshold that is below this.</summary>
    public double Least { get; }

    /// <summary>D is surely below a threshold that is above this.</summary>
    public double Most { get; }

    /// <summary>Shows a point of the program to both views.</summary>
    public void Read(double[] point)
    {
        Plain.Read(point);
        Negated.Read(point);
    }

    /// <summary>The knot of one of the thresholds that D may reach.</summary>
    public int KnotOf(double threshold) => Array.BinarySearch(Knots, threshold) is var found && found >= 0 ? found : ~found - 1;
}
