using System.Numerics;
using static Bilevel.Proofs.Checking.RejectionException;

namespace Bilevel.Proofs.Checking;

/// <summary>
/// The rules <c>cross</c>, <c>sum</c> and <c>chain</c>. Each derives a cut: no feasible point that meets all of its premises
/// has an objective below the bound. The cut without premises is the claim itself.
/// </summary>
/// <param name="conditions">What holds at every feasible point.</param>
/// <param name="bound">The claimed bound on the minimised objective; infinity if the model is to be infeasible.</param>
internal sealed class CutRules(Conditions conditions, Rational bound)
{
    private readonly Dictionary<int, Premise[]> cuts = [];

    public Rational Bound => bound;

    public bool IsProved { get; private set; }

    public void Cross(int number, Premise[] premises)
    {
        Require(new Box(conditions, premises).IsEmpty, "No bounds cross.");
        Add(number, premises);
    }

    public void Sum(int number, Premise[] premises, Rational stated, (int Row, BigInteger Value)[] multipliers)
    {
        Require(multipliers.All(term => conditions.Quantities[term.Row].Form is not null), "Only rows take multipliers.");
        var sum = new RowSum(conditions, multipliers, new(conditions, premises));
        Require(!sum.Least.IsInfinity, "The multipliers need a bound that is absent.");
        Require(sum.Least == stated, "The multipliers do not give the stated value.");
        Require(sum.Bound >= bound, "The multipliers do not reach the claim.");
        Add(number, premises);
    }

    /// <summary>
    /// At a point that would break the new cut, each earlier cut with one premise in question makes that one false.
    /// </summary>
    public void Chain(int number, Premise[] premises, List<int> earlier)
    {
        Dictionary<long, BigInteger> known = new(premises.Length + earlier.Count);
        Array.ForEach(premises, Learn);
        foreach (int reason in earlier)
        {
            Premise[] cut =
                cuts.GetValueOrDefault(reason) ?? throw new RejectionException($"No earlier line derives cut {reason}.");
            switch (Array.FindAll(cut, premise => !IsKnown(premise)))
            {
                case []:
                    Add(number, premises);
                    return;
                case [Premise open]:
                    Learn(open.Negation);
                    break;
                default:
                    throw new RejectionException($"Cut {reason} has more than one premise that is not known to hold.");
            }
        }

        throw new RejectionException("The chain ends without a contradiction, so a case is missing.");

        void Learn(Premise premise) =>
            known[premise.Subject] = BigInteger.Max(premise.Least, known.GetValueOrDefault(premise.Subject, premise.Least));

        bool IsKnown(Premise premise) =>
            (known.TryGetValue(premise.Subject, out BigInteger least) && least >= premise.Least)
                || AlwaysHolds(conditions, premise);
    }

    /// <summary>Whether a premise follows from its variable's own bounds.</summary>
    public static bool AlwaysHolds(Conditions conditions, Premise premise) =>
        !premise.IsPair && conditions.Quantities[premise.Index].Bounds is var (lower, upper)
        && (premise.Sign > 0 ? lower : -upper) >= premise.Least;

    private void Add(int number, Premise[] premises)
    {
        Require(cuts.TryAdd(number, premises), "An earlier cut has this number.");
        IsProved |= premises.Length == 0;
    }
}
