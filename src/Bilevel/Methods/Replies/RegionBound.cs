using Bilevel.Reformulation;
using Bilevel.Search;

namespace Bilevel.Methods;

/// <summary>
/// The <see cref="Region"/> in which all present replies hold, and a bound on the leader's objective there: the least of its own
/// costs plus each part's <see cref="Favourite"/>. Rows that tie the leader to the replies are left out, which only weakens it.
/// <para>A product of a binary and a column adds to that column's cost once the binary is fixed. It needs no fixing where the
/// column is the multiplier of a slack inequality.</para>
/// </summary>
internal sealed class RegionBound : IDisposable
{
    private readonly Levels levels;
    private readonly Reply[] replies;
    private readonly LeaderProgram leader;
    private readonly Favourite[] favourites;
    private readonly List<BinaryProduct> products;

    // By quantity: its cost in the objective, and the same with the products that the plan turns on.
    private readonly double[] costs, weights;

    // By quantity: for an inequality's own multiplier, where to look up whether it is slack.
    private readonly (Reply? Reply, int Index)[] owners;

    // By part: whether the leader looks at its multipliers.
    private readonly bool[] isPriced;

    public RegionBound(Levels levels, FollowerOracle oracle, LeaderProgram leader, Limits limits)
    {
        KktSystem kkt = levels.Kkt;
        (this.levels, replies, this.leader) = (levels, oracle.Replies, leader);
        favourites = Array.ConvertAll(replies, reply => new Favourite(reply, limits));
        (costs, owners) = (new double[kkt.Quantities.Count], new (Reply?, int)[kkt.Quantities.Count]);
        Array.ForEach(kkt.Objective.Entries, entry => costs[entry.Column] = entry.Value);
        (weights, products) = ([.. costs], BinaryProducts.In(kkt).FindAll(product => costs[product.Column] != 0));

        bool[] isSeen = Array.ConvertAll(costs, cost => cost != 0);
        foreach (Quantity row in kkt.Quantities)
        {
            Array.ForEach(row.Role == Role.Stationarity ? [] : row.Terms ?? [], entry => isSeen[entry.Column] = true);
        }

        isPriced = new bool[replies.Length];
        for (int part = 0; part < replies.Length; part++)
        {
            Inequality[] inequalities = replies[part].Part.Inequalities;
            for (int index = 0; index < inequalities.Length; index++)
            {
                if (inequalities[index].Multiplier.Column is >= 0 and int column)
                {
                    (owners[column], isPriced[part]) = ((replies[part], index), isPriced[part] || isSeen[column]);
                }
            }
        }
    }

    /// <summary>The region of a plan within a box, once every part has an optimal reply to it.</summary>
    /// <param name="box">Where to look.</param>
    /// <param name="plan">What was replied to.</param>
    /// <param name="isExact">Whether a tie that the region would rest on is settled exactly.</param>
    public PlanBox RegionOf(PlanBox box, double[] plan, bool isExact)
    {
        PlanBox region = box.Copy();
        for (int part = 0; part < replies.Length; part++)
        {
            if (!Region.Narrow(region, plan, replies[part], isPriced[part]) && isExact)
            {
                replies[part].SolveExactly();
                Region.Narrow(region, plan, replies[part], isPriced[part]);
            }
        }

        foreach (BinaryProduct product in products)
        {
            if (owners[product.Factor] is not (Reply reply, int index) || !reply.IsSlack[index])
            {
                region.Fix(levels.PlaceOf(product.Binary), plan[levels.PlaceOf(product.Binary)]);
            }
        }

        return region;
    }

    /// <summary>The bound in the model's units, minimised.</summary>
    public double LeastIn(PlanBox region, double[] plan)
    {
        double least = leader.LeastIn(region), size = 0;
        if (double.IsInfinity(least))
        {
            return least;
        }

        Add(levels.Kkt.Objective.Constant.Value);
        products.ForEach(product => weights[product.Factor] = costs[product.Factor]);
        foreach (var (column, binary, factor) in products)
        {
            double cost = costs[column] * plan[levels.PlaceOf(binary)];
            weights[factor] += cost;
            if (cost != 0 && levels.PlaceOf(factor) is >= 0 and int place)
            {
                Add(cost * (cost > 0 ? region.Lower : region.Upper)[place]);
            }
        }

        for (int part = 0; part < favourites.Length && double.IsFinite(least); part++)
        {
            Add(favourites[part].Least(weights, plan, region));
        }

        return least - (Tolerance.Rounding * size);

        void Add(double term) => (least, size) = (least + term, size + Math.Abs(least) + Math.Abs(term));
    }

    public void Dispose() => Array.ForEach(favourites, favourite => favourite.Dispose());
}
