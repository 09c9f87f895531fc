using Bilevel.Lp;
using Bilevel.Reformulation;

namespace Bilevel.Search;

/// <summary>Asks all followers what they do at a plan, part by part, and states their answer in terms of the KKT system.</summary>
internal sealed class FollowerOracle(Levels levels, Limits limits) : IDisposable
{
    public Reply[] Replies { get; } = Array.ConvertAll(levels.Parts, part => new Reply(part, limits with { Bytes = 0 }));

    /// <summary>Solves the parts at a plan that must not change afterwards. Returns one that has no optimum, or null.</summary>
    public Reply? Ask(double[] plan) => Array.Find(Replies, reply =>
    {
        limits.Deadline.ThrowIfPassed();
        reply.Solve(plan);
        return reply.Status != LpStatus.Optimal;
    });

    /// <summary>Solves the parts that meet a condition again exactly. Returns one that then has no optimum, or null.</summary>
    public Reply? Settle(Predicate<Reply> isInDoubt) => Array.Find(Replies, reply =>
    {
        if (isInDoubt(reply))
        {
            reply.SolveExactly();
        }

        return reply.Status != LpStatus.Optimal;
    });

    /// <summary>The values of the KKT system's columns for a plan and the present replies.</summary>
    public double[] Point(double[] plan)
    {
        KktSystem kkt = levels.Kkt;
        double[] point = new double[kkt.Quantities.Count];
        for (int place = 0; place < plan.Length; place++)
        {
            point[levels.Leaders[place]] = plan[place];
        }

        foreach (Reply reply in Replies)
        {
            FollowerPart part = reply.Part;
            for (int column = 0; column < part.Quantities.Length; column++)
            {
                point[part.Quantities[column]] = (reply.Values[column] * part.Units[column]) + 0.0;
            }

            for (int index = 0; index < part.Inequalities.Length; index++)
            {
                if (part.Inequalities[index].Multiplier is { Column: >= 0 } multiplier)
                {
                    point[multiplier.Column] += multiplier.Value * reply.Multipliers[index];
                }
            }
        }

        BinaryProducts.In(kkt).ForEach(product => point[product.Column] = point[product.Binary] * point[product.Factor]);
        return point;
    }

    /// <summary>The program with the leader in a box and, of each pair, the side that all optima of the followers share.</summary>
    public ComplementarityProgram Restrict(ComplementarityProgram program, PlanBox box)
    {
        ComplementarityProgram rest = program.Copy();
        for (int place = 0; place < levels.Leaders.Length; place++)
        {
            rest.Narrow(levels.Leaders[place], box.Lower[place], box.Upper[place]);
        }

        foreach (Reply reply in Replies)
        {
            for (int index = 0; index < reply.IsSlack.Length; index++)
            {
                if (reply.Part.Inequalities[index].Pair is >= 0 and int pair && (reply.IsSlack[index] || reply.IsBinding[index]))
                {
                    Side side = reply.IsSlack[index] ? levels.Kkt.Pairs[pair].Dual : levels.Kkt.Pairs[pair].Primal;
                    rest.Narrow(side.Quantity, side.Value, side.Value);
                }
            }
        }

        return rest;
    }

    public void Dispose() => Array.ForEach(Replies, reply => reply.Dispose());
}
