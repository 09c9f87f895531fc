using Bilevel.Lp;
using Bilevel.Reformulation;
using Bilevel.Search;

namespace Bilevel.Methods;

/// <summary>
/// A part without its pairs and integrality: the blocks of a small complementarity program, kept warm. Values are in the model's
/// units, and literals number the part's own choices.
/// </summary>
internal sealed class PartRelaxation : IDisposable
{
    // A priced cost this small, relative to the sizes of its terms, is what rounding has left of a zero.
    private const double Cancelled = 10 * Tolerance.Rounding;

    private readonly ComplementarityProgram program;
    private readonly BlockState[] blocks;
    private readonly BlockRestrictions restrictions;

    // The columns that have a cost or an entry in a link, and by block whether it has one of the latter.
    private readonly PricedColumn[] priced;
    private readonly bool[] isPriced;

    // In the order of the choices.
    private readonly IntegerColumn[] integers;

    public PartRelaxation(Cluster part, Links links, Limits limits)
    {
        var (layout, members) = (links.Layout, part.Members);
        int[] costly = [.. members.Where(member => links.CostOf(member) != 0 || links.Of(member).Count > 0)];
        int[] whole = [.. members.Where(member => links.ChoiceOf(member) >= 0).OrderBy(links.ChoiceOf)];
        (Links, Choices) = (links.Touching(members), [.. part.Pairs, .. whole.Select(links.ChoiceOf)]);
        program = new(
            layout.Extract(members, out Dictionary<int, int> places),
            [.. from index in part.Pairs
                let pair = layout.Pairs[index]
                select new Pair(Own(pair.Primal), Own(pair.Dual), pair.Follower)],
            new(0, Array.ConvertAll(costly, member => new Entry(places[member], TypicalCost(member)))),
            keptRows: [],
            limits.Deadline);
        blocks = BlockState.For(program, limits);
        priced = Array.ConvertAll(costly, member => new PricedColumn(At(member), links.CostOf(member), links.Of(member, Links)));
        isPriced = [.. blocks.Select((_, block) => priced.Any(column => column.At.Block == block && column.Links.Length > 0))];
        integers = [.. whole.Select(member => links.StepsOf(member, At(member)))];
        PriceCount = integers.Count(column => column.IsContinuous);
        restrictions = new(program, integers, blocks);

        Side Own(Side side) => side with { Quantity = places[side.Quantity] };

        Target At(int member) => program.LocationOf(places[member]);

        // The program is scaled for these, and a block with none would have costs that only steer.
        Real TypicalCost(int column) => links.CostOf(column) != 0
            ? layout.Costs[column]
            : links.Of(column).Sum(link => Math.Abs(link.Value) * links.CostUnit / links.TypicalValue(link.Column));
    }

    /// <inheritdoc cref="Part.Links"/>
    public int[] Links { get; }

    /// <inheritdoc cref="Part.Choices"/>
    public int[] Choices { get; }

    public int PairCount => program.Pairs.Length;

    /// <inheritdoc cref="Part.PriceCount"/>
    public int PriceCount { get; }

    public double CostUnit => program.Unit;

    /// <summary>Whether the last solve has found a ray.</summary>
    public bool IsUnbounded => Array.Exists(blocks, block => block.Status == LpStatus.Unbounded);

    /// <summary>By link: proved limits on its activity, perhaps infinite. Prices must be set afterwards.</summary>
    public (double Least, double Most)[] Ranges()
    {
        restrictions.Apply([]);
        return [.. Enumerable.Range(0, Links.Length).Select(link => (Least(link, 1), -Least(link, -1)))];

        double Least(int link, double sign)
        {
            // The largest of the costs comes out as 1.
            double size = priced.Max(column =>
                column.Links.Where(entry => entry.Column == link).Sum(entry => Math.Abs(entry.Value)) / column.At.Value);
            double[] prices = new double[Links.Length];
            double unit = Math.Abs(prices[link] = -sign * Math.ScaleB(program.Unit, -Math.ILogB(size)));
            SetPrices(prices, withCosts: false);
            return SolveBlocks(arePriced: true) is < double.PositiveInfinity and double least ? least / unit : 0;
        }
    }

    public void SetPrices(double[] prices, bool withCosts = true)
    {
        foreach (var (at, ownCost, links) in priced)
        {
            double cost = withCosts ? ownCost : 0, size = Math.Abs(cost);
            foreach (var (link, entry) in links)
            {
                (cost, size) = (cost - (prices[link] * entry), size + Math.Abs(prices[link] * entry));
            }

            cost = Math.Abs(cost) > Cancelled * size ? cost / at.Value / program.Unit : 0;
            blocks[at.Block].IsStale |= blocks[at.Block].Program.Cost[at.Variable] != cost;
            blocks[at.Block].Program.Cost[at.Variable] = cost;
        }
    }

    /// <summary>
    /// A bound on the value under some decisions, which is infinite if there is no point. Below the cutoff there is one.
    /// </summary>
    /// <param name="decisions">On the part's own choices.</param>
    /// <param name="cutoff">The bound at which the solve may stop.</param>
    /// <param name="steadyBound">A bound on the blocks whose costs do not depend on the prices, which is raised if need
    /// be.</param>
    public double Solve(List<Literal> decisions, double cutoff, ref double steadyBound)
    {
        double bound = restrictions.Apply(decisions) ? SolveBlocks(arePriced: true) : double.PositiveInfinity;
        if (bound < double.PositiveInfinity && !(bound + steadyBound >= cutoff))
        {
            steadyBound = SolveBlocks(arePriced: false);
        }

        bound = Math.Max(bound, steadyBound) < double.PositiveInfinity ? bound + steadyBound : double.PositiveInfinity;
        return bound >= cutoff || SolveDualBlocks() ? bound : double.PositiveInfinity;
    }

    /// <summary>Whether the last solve's point, and its ray, meet a decision.</summary>
    public bool Meets(Literal decision)
    {
        if (decision.Choice < PairCount)
        {
            Disjunction sides = program.Pairs[decision.Choice];
            return Distance(decision.IsLowerBound ? sides.Primal : sides.Dual) == 0;
        }

        double sign = decision.IsLowerBound ? 1 : -1;
        double limit = (integers[decision.Choice - PairCount] with { Step = 1 }).BoundAt(decision.Limit, decision.IsLowerBound);
        return sign * (IntegerValue(decision.Choice, isRay: false) - limit) >= -Tolerance.Integer
            && sign * IntegerValue(decision.Choice, isRay: true) >= 0;
    }

    /// <summary>
    /// The pair with the largest share of the duality gap, or else the most fractional column; null if there is neither.
    /// </summary>
    /// <param name="made">The decisions of the last solve, whose pairs are not chosen again.</param>
    public Literal? Choose(List<Literal> made)
    {
        var (best, highest) = ((Literal?)null, 0.0);
        for (int pair = 0; pair < PairCount; pair++)
        {
            ref readonly Disjunction sides = ref program.Pairs[pair];
            double share = Distance(sides.Dual) is > 0 and double distance ? sides.Weight * distance * Distance(sides.Primal) : 0;
            if (share > highest && !made.Contains(Literal.PrimalSide(pair)) && !made.Contains(Literal.DualSide(pair)))
            {
                (best, highest) = (Literal.PrimalSide(pair), share);
            }
        }

        highest = best is null ? Tolerance.Integer : double.PositiveInfinity;
        for (int choice = PairCount; choice < Choices.Length - PriceCount; choice++)
        {
            double value = IntegerValue(choice, isRay: false), fraction = Math.Abs(value - Math.Round(value));
            (best, highest) = fraction > highest ? (Literal.Nearer(choice, value), fraction) : (best, highest);
        }

        return best;
    }

    /// <summary>The last solve's point or ray.</summary>
    public Proposal Describe(bool isRay, bool withPositions = true)
    {
        var (cost, activities, positions) = (0.0, new double[Links.Length], withPositions ? new double[Choices.Length] : []);
        foreach (var (at, ownCost, links) in priced)
        {
            double value = ValueOf(at.Block, at.Variable, isRay) / at.Value;
            cost += ownCost * value;
            foreach (var (link, entry) in links)
            {
                activities[link] += entry * value;
            }
        }

        for (int choice = 0; choice < positions.Length; choice++)
        {
            positions[choice] = choice >= PairCount ? IntegerValue(choice, isRay)
                : Away(program.Pairs[choice].Dual) is > 0 and double distance ? program.Pairs[choice].Weight * distance
                : -Away(program.Pairs[choice].Primal);
        }

        return new(cost, activities, place => positions[place], isRay);

        double Away(in Target side) => isRay
            ? Math.Abs(ValueOf(side.Block, side.Variable, isRay))
            : blocks[side.Block].PointsDistance(side.Variable, side.Value);
    }

    public void Dispose() => Array.ForEach(blocks, block => block.Dispose());

    private static bool Solve(BlockState block)
    {
        block.Status = block.IsStale ? block.Lp.Decide(needsBound: block.HasObjective) : block.Status;
        block.IsStale = false;
        return block.Status != LpStatus.Infeasible;
    }

    private double Distance(in Target side) => blocks[side.Block].Distance(side.Variable, side.Value);

    private double IntegerValue(int choice, bool isRay) =>
        integers[choice - PairCount] is var (block, variable, step) ? ValueOf(block, variable, isRay) / step : 0;

    private double ValueOf(int block, int variable, bool isRay)
    {
        CheckedLp lp = blocks[block].Lp;
        double value = !isRay ? lp.Values[variable] : blocks[block].Status == LpStatus.Unbounded ? lp.Ray[variable] : 0;
        return Math.Abs(value) > Tolerance.Primal ? value : 0;
    }

    // The sum of their bounds, which is infinite if one has no point.
    private double SolveBlocks(bool arePriced)
    {
        double bound = 0;
        for (int index = 0; index < blocks.Length && bound < double.PositiveInfinity; index++)
        {
            if (isPriced[index] == arePriced && !blocks[index].IsDual)
            {
                bound = Solve(blocks[index]) ? bound + blocks[index].Bound : double.PositiveInfinity;
            }
        }

        return program.Unscale(bound);
    }

    // As in a Subproblem, each multiplier costs the distance of its primal side.
    private bool SolveDualBlocks()
    {
        foreach (var (primal, dual, weight) in Array.Exists(blocks, block => block.IsDual) ? program.Pairs : [])
        {
            if (blocks[dual.Block] is { IsDual: true } block)
            {
                (block.Program.Cost[dual.Variable], block.IsStale) = (program.SignOf(dual) * weight * Distance(primal), true);
            }
        }

        return Array.TrueForAll(blocks, block => !block.IsDual || Solve(block));
    }

    private sealed record PricedColumn(Target At, double Cost, Entry[] Links);
}
