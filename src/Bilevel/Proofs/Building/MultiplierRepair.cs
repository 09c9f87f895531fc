using System.Buffers;
using System.Numerics;
using System.Runtime.Intrinsics;
using Bilevel.Lp;
using Bilevel.Proofs.Checking;

namespace Bilevel.Proofs;

/// <summary>
/// Turns floating-point multipliers y into whole numbers that prove nearly the same, or exactly what y stands for.
/// <para>
/// Plain rounding fails: the coefficient d_j = -sum y_i A_ij of a basic column is zero only up to rounding, and the wrong
/// sign on a column with an infinite bound makes the sum worthless. There are four remedies, from short to long.
/// </para>
/// </summary>
internal sealed class MultiplierRepair
{
    // Shares of the sizes of a d_j's terms. The wider gives shorter numbers, and costs more of the bound.
    private const double WideMargin = 1e-6, NarrowMargin = 1e-10;

    private readonly RoundedProgram program;
    private readonly Multiplier[] multipliers;
    private readonly Box box;
    private readonly Deadline deadline;

    // The columns that the rows have, each with d_j and the sum of the sizes of its terms -y_i A_ij.
    private readonly List<(int Column, double Sum, double Size)> columns;

    // If each y_i moves by 1, no d_j moves by more than this times its size.
    private readonly double sensitivity;

    public MultiplierRepair(RoundedProgram program, Multiplier[] multipliers, Box box, Deadline deadline)
    {
        (this.program, this.multipliers, this.box, this.deadline) = (program, multipliers, box, deadline);
        Vector256<double>[] room = ArrayPool<Vector256<double>>.Shared.Rent(program.Forms.ColumnCount);
        Span<Vector256<double>> sums = room.AsSpan(0, program.Forms.ColumnCount);
        sums.Clear();
        foreach (var (row, multiplier) in multipliers)
        {
            AddWithSizes(sums, -multiplier, program.Forms.ColumnsOf(row), program.Forms.ValuesOf(row));
        }

        columns = new(sums.Length - sums.Count(Vector256<double>.Zero));
        for (int column = 0; column < sums.Length; column++)
        {
            if (sums[column][1] is > 0 and double size)
            {
                columns.Add((column, sums[column][0], size));
                sensitivity = double.MaxNative(sensitivity, sums[column][2] / size);
            }
        }

        ArrayPool<Vector256<double>>.Shared.Return(room);
    }

    /// <summary>Multipliers to try in turn. None is sure to work.</summary>
    /// <param name="spare">The share of their bound on the objective that the proof can do without.</param>
    public IEnumerable<(int Row, BigInteger Value)[]> Candidates(double spare)
    {
        Func<(int, BigInteger)[]?>[] remedies =
            [AsSmallFractions, () => ByCosts(spare), () => WithMargin(WideMargin), () => WithMargin(NarrowMargin), SolvedExactly];
        return (multipliers.Length > 0 ? remedies : []).Select(remedy => remedy()).OfType<(int, BigInteger)[]>();
    }

    // The lanes take a term, its size, and the size of its entry.
    private static void AddWithSizes(
        Span<Vector256<double>> sums, double factor, ReadOnlySpan<int> columns, ReadOnlySpan<double> values)
    {
        Vector256<double> factors = Vector256.Create(factor, factor, 1, 0);
        Vector256<double> keptBits = Vector256.Create(-1, long.MaxValue, long.MaxValue, 0).AsDouble();
        for (int k = 0; k < columns.Length; k++)
        {
            sums[columns[k]] += (factors * values[k]) & keptBits;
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
                whole.Add((multipliers[place].Row, value.Numerator / unit.Numerator * (unit.Denominator / value.Denominator)));
            }
        }

        return [.. whole];
    }

    // Networks and markets mostly have multipliers in simple ratios.
    private (int, BigInteger)[]? AsSmallFractions()
    {
        var values = new List<Rational>();
        foreach (Multiplier y in multipliers)
        {
            if (SmallFractions.Near(y.Value / Math.Abs(multipliers[0].Value)) is not Rational value)
            {
                return null;
            }

            values.Add(value);
        }

        return AsWholeNumbers([.. values]);
    }

    // Where the doubtful columns all have costs of the safe sign, it is enough to weigh the objective a little more. That costs
    // the same share of the bound, so the margin is cut down to what can be spared.
    private (int, BigInteger)[]? ByCosts(double spare)
    {
        bool isOfObjective = multipliers[0] == new Multiplier(program.Conditions.Objective, -1);
        if (!isOfObjective || Doubtful(WideMargin) is not List<ColumnShift> doubtful)
        {
            return null;
        }

        double change = 0;
        foreach (ColumnShift shift in doubtful)
        {
            double needed = shift.Change * shift.Size / program.Costs[shift.Column];
            change = needed > 0 ? Math.Max(change, needed) : double.PositiveInfinity;
        }

        double share = Math.Min(1, spare / (2 * change));
        return share * WideMargin > Tolerance.Rounding ? Rounded([share * change], share * WideMargin) : null;
    }

    // Where the proof has value to spare: moves y until each doubtful d_j has the safe sign by a margin that rounding
    // cannot undo.
    private (int, BigInteger)[]? WithMargin(double margin) =>
        Doubtful(margin) is List<ColumnShift> doubtful
        && new ShiftEquations(program.Forms, multipliers, doubtful).Solve(deadline) is double[] changes
            ? Rounded(changes, margin)
            : null;

    // The columns with one bound whose d_j lacks the margin. Null if a column has no bound, and so no safe sign.
    private List<ColumnShift>? Doubtful(double margin)
    {
        List<ColumnShift> doubtful = new(multipliers.Length);
        foreach (var (column, sum, size) in columns)
        {
            var (hasLower, hasUpper) = (!box[column].Lower.IsInfinity, !box[column].Upper.IsInfinity);
            if (!hasLower && !hasUpper)
            {
                return null;
            }

            int sign = hasLower ? 1 : -1;
            if (hasLower != hasUpper && sign * sum < margin * size)
            {
                doubtful.Add(new(column, size, (sign * margin) - (sum / size)));
            }
        }

        return doubtful;
    }

    // Changes the first multipliers by shares of themselves, and scales all up until rounding takes at most half the margin.
    private (int, BigInteger)[]? Rounded(double[] changes, double margin)
    {
        double scale = Math.Max(sensitivity / margin, 1 / multipliers.Min(y => Math.Abs(y.Value)));
        var moved = new (int, BigInteger)[multipliers.Length];
        for (int place = 0; place < moved.Length; place++)
        {
            double value = Math.Round(scale * multipliers[place].Value * (1 + (place < changes.Length ? changes[place] : 0)));
            if (!double.IsFinite(value))
            {
                return null;
            }

            moved[place] = (multipliers[place].Row, Math.Abs(value) < 1e18 ? (long)value : new BigInteger(value));
        }

        return moved;
    }

    // For ties and free columns: makes each d_j that stands for zero exactly zero.
    private (int, BigInteger)[]? SolvedExactly()
    {
        ILookup<int, ExactTerm> exact = (
            from y in multipliers.Index()
            from term in program.Conditions.Quantities[y.Item.Row].Form!.Terms
            select (term.Column, Term: new ExactTerm(y.Index, term.Value)))
            .ToLookup(entry => entry.Column, entry => entry.Term);
        ExactEquation[] equations =
            [.. from column in columns
                where Math.Abs(column.Sum) <= Tolerance.NearlyExact * column.Size
                select new ExactEquation([.. exact[column.Column]], 0)];
        Rational[] values = Array.ConvertAll(multipliers, y => Rational.FromDouble(y.Value));
        return new ExactEquations(equations, values, deadline).Solve() ? AsWholeNumbers(values) : null;
    }
}
