using System.Numerics;
using Bilevel.Proofs.Checking;

namespace Bilevel.Proofs;

/// <summary>Why a cut holds, by one of the checker's rules.</summary>
internal abstract record Reason;

/// <summary>The premises make bounds cross.</summary>
internal sealed record Crossing : Reason;

/// <summary>The multipliers of a <see cref="RowSum"/>, its least value, and the bound on the objective that follows.</summary>
internal sealed record Summing((int Row, BigInteger Value)[] Multipliers, Rational Least, Rational Bound) : Reason;

/// <summary>Earlier cuts propagate to a contradiction, in this order.</summary>
internal sealed record Chaining(Step[] Earlier) : Reason;

/// <summary>One cut of a proof.</summary>
internal sealed class Step(IEnumerable<Premise> premises, Reason? reason = null)
{
    /// <summary>Of premises that differ only in strength, the strongest.</summary>
    public Premise[] Premises { get; private set; } = Strongest([.. premises]);

    /// <summary>Null as long as the cut is not proved.</summary>
    public Reason? Reason { get; set; } = reason;

    /// <summary>Takes over a cut with the same premises or fewer, which serves every chain at least as well.</summary>
    public void Become(Step stronger) => (Premises, Reason) = (stronger.Premises, stronger.Reason);

    /// <summary>This step and all that it rests on, each after those that it needs.</summary>
    public List<Step> InOrder()
    {
        List<Step> order = [];
        HashSet<Step> seen = [];
        Stack<(Step Step, bool IsReady)> open = new([(this, false)]);
        while (open.TryPop(out var next))
        {
            if (next.IsReady)
            {
                order.Add(next.Step);
            }
            else if (seen.Add(next.Step))
            {
                open.Push((next.Step, true));
                Array.ForEach((next.Step.Reason as Chaining)?.Earlier ?? [], earlier => open.Push((earlier, false)));
            }
        }

        return order;
    }

    private static Premise[] Strongest(Premise[] premises)
    {
        HashSet<long> subjects = new(premises.Length);
        return Array.TrueForAll(premises, premise => subjects.Add(premise.Subject))
            ? premises
            : [.. premises.OrderByDescending(premise => premise.Least).DistinctBy(premise => premise.Subject)];
    }
}
