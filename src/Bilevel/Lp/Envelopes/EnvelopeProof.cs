using System.Runtime.InteropServices;

namespace Bilevel.Lp;

/// <summary>
/// What the multipliers of an <see cref="EnvelopeBasis"/> prove, computed from the rows themselves. The objective is at least
/// itself less the multipliers times the slacks. The keys' multipliers are chosen so that the members' values cancel there, which
/// leaves an affine function of the columns, and its least value over their bounds is the bound.
/// <para>
/// As in <see cref="DualBound"/>, a slope that needs an absent bound counts as zero only if it is a tie of its own terms. Pieces
/// are exact only up to a tie too, so that share of all terms is taken off.
/// </para>
/// </summary>
internal sealed class EnvelopeProof(EnvelopeProgram program)
{
    private readonly double[] slopes = new double[program.Cost.Length];
    private readonly double[] sizes = new double[program.Cost.Length];

    // By member: what its working rows take of its weight.
    private readonly double[] taken = new double[program.Members.Length];
    private double constant;
    private double size;

    /// <summary>The rows in the last proof with their multipliers, keys included.</summary>
    public List<(EnvelopeRow Row, double Multiplier)> Terms { get; } = [];

    /// <summary>The bound of a basis, which is minus infinity if its multipliers prove nothing.</summary>
    public double BoundOf(EnvelopeBasis basis) => BoundOf(basis, basis.Rows[0], basis.Multipliers, 0);

    /// <summary>
    /// The bound a step along a pivot, in which a row gains the step and the working rows lose so much for each unit.
    /// </summary>
    public double BoundOf(EnvelopeBasis basis, EnvelopeRow entering, double[] rates, double step)
    {
        Terms.Clear();
        double[] weights = program.Weights;
        Array.Clear(taken);
        double largest = Math.Max(program.CostScale, step);
        Note(entering, step, 0);
        for (int place = 0; place < basis.Rows.Length; place++)
        {
            Note(basis.Rows[place], basis.Multipliers[place] - (step * rates[place]), Tolerance.MultiplierNoise * largest);
        }

        // Where rounding would make a key's multiplier negative, the member's other rows give way.
        foreach (ref var term in CollectionsMarshal.AsSpan(Terms))
        {
            if (term.Row.Member is >= 0 and int member && taken[member] > weights[member])
            {
                term.Multiplier *= weights[member] / taken[member];
            }
        }

        for (int member = 0; member < taken.Length; member++)
        {
            if (weights[member] - taken[member] > Tolerance.MultiplierNoise * weights[member])
            {
                Terms.Add((new(basis.Keys[member], member), weights[member] - taken[member]));
            }
        }

        return Evaluate(basis.X);
    }

    private void Note(EnvelopeRow row, double multiplier, double noise)
    {
        if (multiplier > noise && row.Member != EnvelopeRow.OfBound)
        {
            Terms.Add((row, multiplier));
            if (row.Member >= 0)
            {
                taken[row.Member] += multiplier;
            }
        }
    }

    private double Evaluate(double[] near)
    {
        (constant, size) = (0, 0);
        foreach (int column in program.Columns)
        {
            (slopes[column], sizes[column]) = (program.Cost[column], Math.Abs(program.Cost[column]));
        }

        foreach (var (row, multiplier) in Terms)
        {
            Subtract(row.Function, multiplier);
        }

        Polyhedron domain = program.Domain;
        foreach (int column in program.Columns)
        {
            double slope = slopes[column], bound = (slope > 0 ? domain.Lower : domain.Upper)[column];
            double least = slope == 0 ? 0 : slope * bound, reach = Math.Abs(near[column]);
            bool isTie = Math.Abs(slope) <= Tolerance.Tie * sizes[column];
            constant += isTie ? Math.Max(least, -Math.Abs(slope) * (reach + (Tolerance.Reach * domain.Scale))) : least;
            size += sizes[column] * (isTie ? reach : Math.Abs(bound));
        }

        return constant - (Tolerance.Tie * size) is double value && !double.IsNaN(value) ? value : double.NegativeInfinity;
    }

    private void Subtract(AffineFunction function, double factor)
    {
        constant -= factor * function.Constant;
        size += Math.Abs(factor) * function.Size;
        for (int k = 0; k < function.Columns.Length; k++)
        {
            double term = factor * function.Slopes[k];
            slopes[function.Columns[k]] -= term;
            sizes[function.Columns[k]] += Math.Abs(term);
        }
    }
}
