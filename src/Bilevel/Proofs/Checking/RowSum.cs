using System.Buffers;
using System.Numerics;

namespace Bilevel.Proofs.Checking;

/// <summary>
/// The sum of y_i (q_i - the form of q_i) over some rows, which is zero at every point, as a linear function of the
/// quantities. With -w as the multiplier of the objective f, and v as the least that the rest takes on a box, wf &gt;= v at
/// every point of the box. So w &gt; 0 bounds the objective by v / w, and w = 0 with v &gt; 0 shows that there is no point.
/// </summary>
internal sealed class RowSum
{
    private readonly Conditions conditions;
    private readonly (int Row, BigInteger Value)[] multipliers;
    private readonly Box box;

    // The common denominator of the forms, and by multiplier what its form's numerators are multiplied with.
    private readonly BigInteger denominator = 1;
    private readonly BigInteger[] factors;
    private readonly Dictionary<int, int> signs;

    /// <param name="conditions">The rows.</param>
    /// <param name="multipliers">Each y_i with its quantity, which has a form.</param>
    /// <param name="box">Where the sum is minimised.</param>
    public RowSum(Conditions conditions, (int Row, BigInteger Value)[] multipliers, Box box)
    {
        (this.conditions, this.multipliers, this.box, signs) = (conditions, multipliers, box, new(box.Narrowed.Count));
        foreach (var (row, _) in multipliers)
        {
            denominator = Exact.CommonMultiple(denominator, FormOf(row).Denominator);
        }

        factors = new BigInteger[multipliers.Length];
        var constants = new SumOfMultiples();
        long bits = 0;
        for (int k = 0; k < factors.Length; k++)
        {
            var (row, multiplier) = multipliers[k];
            LinearForm form = FormOf(row);
            factors[k] = form.Denominator == denominator ? multiplier : multiplier * (denominator / form.Denominator);
            bits = Math.Max(bits, factors[k].GetBitLength() + form.Bits);
            Weight -= row == conditions.Objective ? multiplier : 0;
            constants.Add(multiplier, form.Constant);
        }

        // A coefficient has at most one term from each row, so it is below 2^bits in size, and no machine word overflows.
        bits += BitOperations.Log2((uint)factors.Length) + 1;
        Rational least = bits < 63 ? LeastOfTerms<long>() : bits < 127 ? LeastOfTerms<Int128>() : LeastOfTerms<BigInteger>();
        Least = least - constants.Total();
    }

    /// <summary>w.</summary>
    public BigInteger Weight { get; }

    /// <summary>v, which is minus infinity if it needs a bound that is absent.</summary>
    public Rational Least { get; }

    /// <summary>What v proves of the objective on the box: a lower bound, which is infinity if there is no point.</summary>
    public Rational Bound =>
        Weight.Sign > 0 && !Least.IsInfinity ? Least / Weight
        : Weight.IsZero && Least.Sign > 0 ? Rational.PositiveInfinity
        : Rational.NegativeInfinity;

    /// <summary>For a quantity that the box narrows: positive if v uses its lower bound, and negative if its upper.</summary>
    public int SignOf(int quantity) => signs.GetValueOrDefault(quantity);

    private static void Subtract<T>(Span<T> coefficients, T factor, LinearForm form)
        where T : IBinaryInteger<T>
    {
        foreach (var (column, numerator) in form.ShortTerms ?? [])
        {
            coefficients[column] -= factor * T.CreateChecked(numerator);
        }

        for (int k = 0; form.ShortTerms is null && k < form.Terms.Length; k++)
        {
            coefficients[form.Terms[k].Column] -= factor * T.CreateChecked(form.Numerators[k]);
        }
    }

    private LinearForm FormOf(int row) => conditions.Quantities[row].Form!;

    // The coefficients are held times the denominator, in the shortest type that they fit.
    private Rational LeastOfTerms<T>()
        where T : IBinaryInteger<T>
    {
        T[] room = ArrayPool<T>.Shared.Rent(conditions.Quantities.Count);
        Span<T> coefficients = room.AsSpan(0, conditions.Quantities.Count);
        coefficients.Clear();
        for (int k = 0; k < factors.Length; k++)
        {
            var (row, factor) = (multipliers[k].Row, T.CreateChecked(factors[k]));
            Subtract(coefficients, factor, FormOf(row));
            coefficients[row] += row == conditions.Objective ? T.Zero : factor * T.CreateChecked(FormOf(row).Denominator);
        }

        Rational least = Minimum(coefficients);
        ArrayPool<T>.Shared.Return(room);
        return least;
    }

    private Rational Minimum<T>(Span<T> coefficients)
        where T : IBinaryInteger<T>
    {
        foreach (int quantity in box.Narrowed)
        {
            signs[quantity] = T.Sign(coefficients[quantity]);
        }

        var terms = new SumOfMultiples();
        for (int quantity = 0; quantity < coefficients.Length; quantity++)
        {
            if (coefficients[quantity] is T coefficient && !T.IsZero(coefficient))
            {
                Rational bound = T.IsNegative(coefficient) ? box[quantity].Upper : box[quantity].Lower;
                if (bound.IsInfinity)
                {
                    return Rational.NegativeInfinity;
                }

                terms.Add(coefficient, bound);
            }
        }

        return terms.Total() / denominator;
    }
}
