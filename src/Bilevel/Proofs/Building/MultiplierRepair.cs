using System.Numerics;
using Bilevel.Proofs.Checking;

namespace Bilevel.Proofs;

/// <summary>
/// Turns floating-point multipliers y into whole numbers that prove nearly the same, or exactly what y stands for.
/// <para>
/// Plain rounding fails: the coefficient d_j = -sum y_i A_ij of a basic column is zero only up to rounding, and the wrong
/// sign on a column with an infinite bound makes the sum worthless. There are three remedies, from short to long.
/// </para>
/// </summary>
internal sealed class MultiplierRepair
{
    private const int LargestSmallDenominator = 10_000;

    // Up to so many entries, a system is eliminated as a full matrix.
    private const long LargestDenseSystem = 250_000;

    private readonly RoundedProgram program;
    private readonly Entry[] multipliers;
    private readonly Box box;
    private readonly Deadline deadline;

    // By column: d_j, and the sum of the sizes of its terms -y_i A_ij.
    private readonly double[] sums, sizes;

    public MultiplierRepair(RoundedProgram program, Entry[] multipliers, Box box, Deadline deadline)
    {
        (this.program, this.multipliers, this.box, this.deadline) = (program, multipliers, box, deadline);
        (sums, sizes) = (new double[program.Constants.Length], new double[program.Constants.Length]);
        foreach (var (row, multiplier) in multipliers)
        {
            foreach (var (column, value) in program.TermsOf(row))
            {
                sums[column] -= multiplier * value;
                sizes[column] += Math.Abs(multiplier * value);
            }
        }
    }

    private IEnumerable<int> Columns => Enumerable.Range(0, sizes.Length).Where(column => sizes[column] > 0);

    /// <summary>Multipliers to try in turn. None is sure to work.</summary>
    public IEnumerable<(int Row, BigInteger Value)[]> Candidates()
    {
        Func<Rational[]?>[] remedies = [AsSmallFractions, () => WithMargin(1e-5), () => WithMargin(1e-10), SolvedExactly];
        return from remedy in multipliers.Length > 0 ? remedies : []
               let values = remedy()
               where values is not null
               select AsWholeNumbers(values);
    }

    // The first convergent of a continued fraction that is as good as the value, if its denominator is small.
    private static Rational? SmallFraction(double value)
    {
        var (numerator, denominator, lastNumerator, lastDenominator) = (1.0, 0.0, 0.0, 1.0);
        for (double rest = Math.Abs(value); ; rest = 1 / (rest - Math.Floor(rest)))
        {
            (numerator, lastNumerator) = ((Math.Floor(rest) * numerator) + lastNumerator, numerator);
            (denominator, lastDenominator) = ((Math.Floor(rest) * denominator) + lastDenominator, denominator);
            if (!(denominator <= LargestSmallDenominator))
            {
                return null;
            }

            if (Math.Abs((numerator / denominator) - Math.Abs(value)) <= Tolerance.Tie * Math.Abs(value))
            {
                return new Rational(Math.Sign(value) * new BigInteger(numerator), new BigInteger(denominator));
            }
        }
    }

    // In the same ratios, without the zeros.
    private (int Row, BigInteger Value)[] AsWholeNumbers(Rational[] values)
    {
        Rational unit = Exact.CommonDivisor(values);
        List<(int, BigInteger)> whole = new(values.Length);
        for (int place = 0; place < values.Length; place++)
        {
            if (values[place] is { IsZero: false } value)
            {
                whole.Add((multipliers[place].Column, value.Numerator / unit.Numerator * (unit.Denominator / value.Denominator)));
            }
        }

        return [.. whole];
    }

    private double Share(int column) => sums[column] / sizes[column];

    // Networks and markets mostly have multipliers in simple ratios.
    private Rational[]? AsSmallFractions()
    {
        double unit = Math.Abs(multipliers[0].Value);
        return Array.TrueForAll(multipliers, y => SmallFraction(y.Value / unit) is not null)
            ? Array.ConvertAll(multipliers, y => SmallFraction(y.Value / unit)!.Value)
            : null;
    }

    // Where the proof has value to spare: moves y until each doubtful d_j has the safe sign by a margin that rounding
    // cannot undo.
    private Rational[]? WithMargin(double margin)
    {
        List<(int Column, double Change)> doubtful = [];
        foreach (int column in Columns)
        {
            var (lower, upper) = box[column];
            if (lower.IsInfinity && upper.IsInfinity)
            {
                return null;
            }

            int sign = lower.IsInfinity ? -1 : 1;
            if (lower.IsInfinity != upper.IsInfinity && sign * Share(column) < margin)
            {
                doubtful.Add((column, (sign * margin) - Share(column)));
            }
        }

        if (RelativeChanges(doubtful) is not double[] changes)
        {
            return null;
        }

        double scale = 2 / (margin * multipliers.Min(y => Math.Abs(y.Value)));
        double[] moved =
            [.. multipliers.Select((y, place) => Math.Round(scale * y.Value * (1 + changes.ElementAtOrDefault(place))))];
        return Array.TrueForAll(moved, double.IsFinite) ? Array.ConvertAll(moved, y => (Rational)new BigInteger(y)) : null;
    }

    // By what share of itself each multiplier must move to change the shares of some columns.
    private double[]? RelativeChanges(List<(int Column, double Change)> wanted)
    {
        int[] equationOf = Arrays.Filled(sizes.Length, -1);
        for (int equation = 0; equation < wanted.Count; equation++)
        {
            equationOf[wanted[equation].Column] = equation;
        }

        bool isDense = (long)wanted.Count * multipliers.Length <= LargestDenseSystem;
        double[][] full = isDense ? [.. wanted.Select(_ => Kernel.NewVector(multipliers.Length))] : [];
        Dictionary<int, double>[] sparse = isDense ? [] : [.. wanted.Select(_ => new Dictionary<int, double>())];
        foreach (var (place, (row, multiplier)) in multipliers.Index())
        {
            foreach (var (column, value) in program.TermsOf(row))
            {
                if (equationOf[column] >= 0 && isDense)
                {
                    full[equationOf[column]][place] = -multiplier * value / sizes[column];
                }
                else if (equationOf[column] >= 0)
                {
                    sparse[equationOf[column]][place] = -multiplier * value / sizes[column];
                }
            }
        }

        if (isDense)
        {
            return DenseEquations.Solve(full, [.. wanted.Select(equation => equation.Change)], multipliers.Length);
        }

        var equations = new SparseEquations();
        foreach (var (terms, (_, change)) in sparse.Zip(wanted))
        {
            equations.Add(terms, change);
        }

        return equations.Solve(deadline.ThrowIfPassed);
    }

    // For ties and free columns: makes each d_j that stands for zero exactly zero.
    private Rational[]? SolvedExactly()
    {
        ILookup<int, ExactTerm> exact = (
            from y in multipliers.Index()
            from term in program.Conditions.Quantities[y.Item.Column].Form!.Terms
            select (term.Column, Term: new ExactTerm(y.Index, term.Value)))
            .ToLookup(entry => entry.Column, entry => entry.Term);
        ExactEquation[] equations =
            [.. from column in Columns
                where Math.Abs(Share(column)) <= Tolerance.NearlyExact
                select new ExactEquation([.. exact[column]], 0)];
        Rational[] values = Array.ConvertAll(multipliers, y => Rational.FromDouble(y.Value));
        return new ExactEquations(equations, values, deadline).Solve() ? values : null;
    }
}
