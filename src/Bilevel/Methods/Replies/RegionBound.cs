using Bilevel.Reformulation;
using Bilevel.Search;

namespace Bilevel.Methods;

/// <summary>
/// The <see cref="Region"/> in which all present replies hold, and bounds on the leader's objective and rows there: the least of
/// the terms in its own variables plus each part's <see cref="Favourite"/>. Rows that tie these together are left out, which only
/// weakens a bound.
/// <para>A product of a binary and a column adds to that column's weight once the binary is fixed. It needs no fixing where the
/// column is the multiplier of a slack inequality.</para>
/// </summary>
internal sealed class RegionBound : IDisposable
{
    private readonly Levels levels;
    private readonly Reply[] replies;
    private readonly LeaderProgram leader;
    private readonly Favourite[] favourites;

    // By quantity: its weight in the form at hand, the product that it is, and the inequality whose multiplier it is.
    private readonly double[] weights;
    private readonly BinaryProduct?[] products;
    private readonly (Reply? Reply, int Index)[] owners;

    // By part: whether the leader looks at its multipliers, or squares tie those to its values.
    private readonly bool[] isPriced;

    // The objective's terms by part, and last those in the leader's variables alone with its constant.
    private readonly AffineForm[] shares;

    public RegionBound(Levels levels, FollowerOracle oracle, LeaderProgram leader, Limits limits)
    {
        KktSystem kkt = levels.Kkt;
        int count = kkt.Quantities.Count;
        (this.levels, replies, this.leader) = (levels, oracle.Replies, leader);
        favourites = Array.ConvertAll(replies, reply => Favourite.Of(reply, limits));
        (weights, products, owners) = (new double[count], new BinaryProduct?[count], new (Reply?, int)[count]);
        kkt.BinaryProducts.All.ToList().ForEach(product => products[product.Column] = product);

        bool[] isSeen = new bool[count];
        Array.ForEach(kkt.Objective.Entries, entry => isSeen[entry.Column] = true);
        foreach (Quantity row in kkt.Quantities)
        {
            Array.ForEach(row.Role == Role.Stationarity ? [] : row.Terms ?? [], entry => isSeen[entry.Column] = true);
        }

        isPriced = Array.ConvertAll(replies, reply => reply is QuadraticReply);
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

        shares = SharesOf(kkt.Objective);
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

        FixFactors(levels.Kkt.Objective.Entries, region, plan);
        return region;
    }

    /// <summary>A bound on the minimised objective in a plan's region, in the model's units.</summary>
    public double LeastIn(PlanBox region, double[] plan) => leader.LeastIn(region) is var own && double.IsInfinity(own)
        ? own
        : Least(levels.Kkt.Objective, region, plan, own, favourites);

    /// <summary>Narrows a box to where one part's optimal reply holds, and bounds its terms of the objective there.</summary>
    public double NarrowFor(int part, PlanBox box, double[] plan)
    {
        Region.Narrow(box, plan, replies[part], isPriced[part]);
        FixFactors(shares[part].Entries, box, plan);
        return Least(shares[part], box, plan, own: null, [favourites[part]]);
    }

    /// <summary>Bounds the terms of the objective that belong to no part, in a box that may be narrowed for it.</summary>
    /// <param name="box">Where to look.</param>
    /// <param name="plan">One of the box.</param>
    /// <param name="slopes">By place in a plan: further costs, if there are any.</param>
    public double LeastOfLeader(PlanBox box, double[] plan, double[]? slopes = null)
    {
        FixFactors(shares[^1].Entries, box, plan);
        double own = slopes is null ? leader.LeastIn(box) : leader.LeastIn(box, slopes);
        return double.IsInfinity(own) ? own : Least(shares[^1], box, plan, own, []);
    }

    /// <summary>Whether a row that the point misses is missed throughout the region, which may be narrowed for it.</summary>
    public bool BreaksRow(PlanBox region, double[] plan, double[] point)
    {
        // With ties each row takes an LP for each part, and the first that is missed mostly tells.
        if (Array.Find(levels.LeadersRows, row => Levels.Excess(row, point) != 0) is not Quantity missed)
        {
            return false;
        }

        int sign = Levels.Excess(missed, point);
        AffineForm excess = new AffineForm(-(sign > 0 ? missed.Upper : missed.Lower), missed.Terms!).Times(sign);
        FixFactors(excess.Entries, region, plan);
        return Least(excess, region, plan, own: null, favourites) > 0;
    }

    public void Dispose() => Array.ForEach(favourites, favourite => favourite.Dispose());

    private AffineForm[] SharesOf(AffineForm form)
    {
        int[] partOf = Arrays.Filled(weights.Length, replies.Length);
        for (int part = 0; part < replies.Length; part++)
        {
            Array.ForEach(replies[part].Part.Quantities, quantity => partOf[quantity] = part);
            foreach (Inequality side in Array.FindAll(replies[part].Part.Inequalities, side => side.Multiplier.Column >= 0))
            {
                partOf[side.Multiplier.Column] = part;
            }
        }

        List<Entry>[] terms = [.. Array.ConvertAll(replies, _ => new List<Entry>()), []];
        Array.ForEach(form.Entries, term => terms[partOf[ColumnOf(term)]].Add(term));
        return Array.ConvertAll(terms, share => new AffineForm(share == terms[^1] ? form.Constant : 0, [.. share]));
    }

    private int ColumnOf(Entry term) => products[term.Column]?.Factor ?? term.Column;

    private void FixFactors(Entry[] terms, PlanBox region, double[] plan)
    {
        foreach (Entry term in terms)
        {
            if (products[term.Column] is (_, int binary, int factor)
                && !(owners[factor] is (Reply reply, int index) && reply.IsSlack[index]))
            {
                region.Fix(levels.PlaceOf(binary), plan[levels.PlaceOf(binary)]);
            }
        }
    }

    // `own` bounds the form's terms in the leader's variables, if anything better than their ranges is known.
    private double Least(AffineForm form, PlanBox region, double[] plan, double? own, ReadOnlySpan<Favourite> parts)
    {
        double least = 0, size = 0;
        Add(form.Constant.Value);
        Add(own ?? 0);
        foreach (Entry term in form.Entries)
        {
            BinaryProduct? product = products[term.Column];
            var (column, weight) = (ColumnOf(term), term.Value * (product is null ? 1 : plan[levels.PlaceOf(product.Binary)]));
            weights[column] += weight;
            if (weight != 0 && (own is null || product is not null) && levels.PlaceOf(column) is >= 0 and int place)
            {
                Add(weight * (weight > 0 ? region.Lower : region.Upper)[place]);
            }
        }

        for (int part = 0; part < parts.Length && double.IsFinite(least); part++)
        {
            Add(parts[part].Least(weights, plan, region));
        }

        foreach (Entry term in form.Entries)
        {
            weights[ColumnOf(term)] = 0;
        }

        return least - (Tolerance.Tie * size);

        void Add(double term) => (least, size) = (least + term, size + Math.Abs(term));
    }
}
