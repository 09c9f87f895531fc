using System.Buffers;
using System.Numerics;
using System.Runtime.InteropServices;

namespace Bilevel.Proofs.Checking;

/// <summary>
/// The sum of y_i (q_i - the form of q_i) over some rows, which is zero at every point, as a linear function of the
/// quantities. With -w as the multiplier of the objective f, and v as the least that the rest takes on a box, wf &gt;= v at
/// every point of the box. So w &gt; 0 bounds the objective by v / w, and w = 0 with v &gt; 0 shows that there is no point.
/// </summary>
internal sealed class RowSum
{
    private readonly Dictionary<int, BigInteger> coefficients;
    private readonly BigInteger denominator = 1;
    private readonly Rational constant = 0;

    /// <param name="conditions">The rows.</param>
    /// <param name="multipliers">Each y_i with its quantity, which has a form.</param>
    public RowSum(Conditions conditions, (int Row, BigInteger Value)[] multipliers)
    {
        int mostTerms = 0;
        foreach (var (row, _) in multipliers)
        {
            LinearForm form = conditions.Quantities[row].Form!;
            denominator = Exact.CommonMultiple(denominator, form.Denominator);
            mostTerms = Math.Max(mostTerms, form.Terms.Length);
        }

        coefficients = new(mostTerms + (2 * multipliers.Length));

        // Most products have two short factors. Such a product has under 96 bits, so no array has enough of them to overflow.
        Int128[] shortSums = ArrayPool<Int128>.Shared.Rent(conditions.Quantities.Count);
        shortSums.AsSpan(0, conditions.Quantities.Count).Clear();
        foreach (var (row, multiplier) in multipliers)
        {
            LinearForm form = conditions.Quantities[row].Form!;
            BigInteger factor = multiplier * (denominator / form.Denominator);
            if (form.ShortTerms is not null && factor.GetBitLength() < 63)
            {
                long shortFactor = (long)factor;
                foreach (var (column, numerator) in form.ShortTerms)
                {
                    shortSums[column] -= Math.BigMul(shortFactor, (long)numerator);
                }
            }
            else
            {
                for (int k = 0; k < form.Terms.Length; k++)
                {
                    Coefficient(form.Terms[k].Column) -= factor * form.Numerators[k];
                }
            }

            constant = form.Constant.IsZero ? constant : constant - (multiplier * form.Constant);
            if (row == conditions.Objective)
            {
                Weight -= multiplier;
            }
            else
            {
                Coefficient(row) += multiplier * denominator;
            }
        }

        for (int column = 0; column < conditions.Quantities.Count; column++)
        {
            if (shortSums[column] != 0)
            {
                Coefficient(column) += shortSums[column];
            }
        }

        ArrayPool<Int128>.Shared.Return(shortSums);
    }

    /// <summary>w.</summary>
    public BigInteger Weight { get; }

    /// <summary>Positive where <see cref="Least"/> uses the quantity's lower bound, negative where it uses the upper.</summary>
    public int SignOf(int quantity) => coefficients.GetValueOrDefault(quantity).Sign;

    /// <summary>v, which is minus infinity if it needs a bound that is absent.</summary>
    public Rational Least(Box box)
    {
        List<(BigInteger Coefficient, Rational Bound)> terms = [];
        foreach (var (quantity, coefficient) in coefficients)
        {
            Rational bound = coefficient.IsZero ? default : coefficient.Sign > 0 ? box[quantity].Lower : box[quantity].Upper;
            if (bound.IsInfinity)
            {
                return Rational.NegativeInfinity;
            }

            if (!bound.IsZero)
            {
                terms.Add((coefficient, bound));
            }
        }

        return constant + (Exact.Sum(terms) / denominator);
    }

    /// <summary>What v proves of the objective on the box: a lower bound, which is infinity if there is no point.</summary>
    public Rational Bound(Rational least) =>
        Weight.Sign > 0 && !least.IsInfinity ? least / Weight
        : Weight.IsZero && least.Sign > 0 ? Rational.PositiveInfinity
        : Rational.NegativeInfinity;

    private ref BigInteger Coefficient(int quantity) =>
        ref CollectionsMarshal.GetValueRefOrAddDefault(coefficients, quantity, out _);
}
