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

    private readonly Conditions conditions;
    private readonly Entry[] multipliers;
    private readonly Box box;
    private readonly Deadline deadline;

    // By column: for each multiplier in it, its place among the multipliers and the term -y_i A_ij.
    private readonly Dictionary<int, List<Entry>> columns = [];

    public MultiplierRepair(RoundedProgram program, Entry[] multipliers, Box box, Deadline deadline)
    {
        (conditions, this.multipliers, this.box, this.deadline) = (program.Conditions, multipliers, box, deadline);
        foreach (var (place, (row, multiplier)) in multipliers.Index())
        {
            foreach (var (column, value) in program.TermsOf(row))
            {
                (columns.GetValueOrDefault(column) ?? (columns[column] = [])).Add(new(place, -multiplier * value));
            }
        }
    }

    /// <summary>Multipliers to try in turn. None is sure to work.</summary>
    public IEnumerable<(int Row, BigInteger Value)[]> Candidates()
    {
        Func<Rational[]?>[] remedies = [AsSmallFractions, () => WithMargin(1e-5), () => WithMargin(1e-10), SolvedExactly];
        return from remedy in multipliers.Length > 0 ? remedies : []
               let values = remedy()
               where values is not null
               let row = new IntegerRow(values.Select((value, place) => (multipliers[place].Column, value)))
               select row.Terms.Select(term => (term.Key, term.Value)).ToArray();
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

    private static double Magnitude(List<Entry> terms) => terms.Sum(term => Math.Abs(term.Value));

    private static double Share(List<Entry> terms) => terms.Sum(term => term.Value) / Magnitude(terms);

    // Networks and markets mostly have multipliers in simple ratios.
    private Rational[]? AsSmallFractions()
    {
        double unit = Math.Abs(multipliers[0].Value);
        Rational[] found =
            [.. multipliers.Select(y => SmallFraction(y.Value / unit)).TakeWhile(y => y is not null).OfType<Rational>()];
        return found.Length == multipliers.Length ? found : null;
    }

    // Where the proof has value to spare: moves y until each doubtful d_j has the safe sign by a margin that rounding
    // cannot undo.
    private Rational[]? WithMargin(double margin)
    {
        var equations = new SparseEquations();
        foreach (var (column, terms) in columns)
        {
            var (hasLower, hasUpper) = (!box[column].Lower.IsInfinity, !box[column].Upper.IsInfinity);
            if (!hasLower && !hasUpper)
            {
                return null;
            }

            var (sign, share, magnitude) = (hasLower ? 1 : -1, Share(terms), Magnitude(terms));
            if (hasLower != hasUpper && sign * share < margin)
            {
                equations.Add(terms.ToDictionary(term => term.Column, term => term.Value / magnitude), (sign * margin) - share);
            }
        }

        if (equations.Solve(deadline.ThrowIfPassed) is not double[] changes)
        {
            return null;
        }

        double scale = 2 / (margin * multipliers.Min(y => Math.Abs(y.Value)));
        double[] moved =
            [.. multipliers.Select((y, place) => Math.Round(scale * y.Value * (1 + changes.ElementAtOrDefault(place))))];
        return Array.TrueForAll(moved, double.IsFinite) ? Array.ConvertAll(moved, y => (Rational)new BigInteger(y)) : null;
    }

    // For ties and free columns: makes each d_j that stands for zero exactly zero.
    private Rational[]? SolvedExactly()
    {
        ILookup<int, ExactTerm> exact = (
            from y in multipliers.Index()
            from term in conditions.Quantities[y.Item.Column].Form!.Terms
            select (term.Column, Term: new ExactTerm(y.Index, term.Value)))
            .ToLookup(entry => entry.Column, entry => entry.Term);
        ExactEquation[] equations =
            [.. from column in columns
                where Math.Abs(Share(column.Value)) <= Tolerance.NearlyExact
                select new ExactEquation([.. exact[column.Key]], 0)];
        Rational[] values = Array.ConvertAll(multipliers, y => Rational.FromDouble(y.Value));
        return new ExactEquations(equations, values, deadline).Solve() ? values : null;
    }
}
