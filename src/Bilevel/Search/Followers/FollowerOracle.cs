using Bilevel.Lp;
using Bilevel.Reformulation;

namespace Bilevel.Search;

/// <summary>Asks all followers what they do at a plan, part by part, and answers in terms of the KKT system.</summary>
internal sealed class FollowerOracle(Levels levels, Limits limits) : IDisposable
{
    private readonly List<BinaryProduct> products = [.. levels.Kkt.BinaryProducts.All];
    private readonly double[] point = new double[levels.Kkt.Quantities.Count];

    // By part: the version of its reply that the point holds.
    private readonly long[] versions = new long[levels.Parts.Length];

    public Reply[] Replies { get; } = Array.ConvertAll(levels.Parts, part => Reply.Of(part, limits with { Bytes = 0 }));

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

    /// <summary>The values of the KKT system's columns for a plan and the present replies, until the next call.</summary>
    public double[] Point(double[] plan)
    {
        for (int place = 0; place < plan.Length; place++)
        {
            point[levels.Leaders[place]] = plan[place];
        }

        for (int part = 0; part < versions.Length; part++)
        {
            if (versions[part] != Replies[part].Version)
            {
                versions[part] = Replies[part].Version;
                Enter(Replies[part]);
            }
        }

        products.ForEach(product => point[product.Column] = point[product.Binary] * point[product.Factor]);
        return point;
    }

    /// <summary>The program with the leader in a box and, of each pair, the side that all optimal replies share.</summary>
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

    private void Enter(Reply reply)
    {
        var (_, quantities, inequalities, _) = reply.Part;
        for (int column = 0; column < quantities.Length; column++)
        {
            point[quantities[column]] = (reply.Values[column] * reply.Part.Units[column]) + 0.0;
        }

        for (int index = 0; index < inequalities.Length; index++)
        {
            // The second half of an equality follows the first, and shares its column.
            if (inequalities[index].Multiplier is { Column: >= 0 } multiplier)
            {
                bool isSecond = index > 0 && inequalities[index - 1].Multiplier.Column == multiplier.Column;
                double before = isSecond ? point[multiplier.Column] : 0;
                point[multiplier.Column] = before + (multiplier.Value * reply.Multipliers[index]);
            }
        }
    }
}
