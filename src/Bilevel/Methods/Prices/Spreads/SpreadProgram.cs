using Bilevel.Lp;

namespace Bilevel.Methods;

/// <summary>
/// A relaxation of a <see cref="PriceModel"/> in which the prices are random, and the followers agree on the distribution of
/// each <see cref="Spread"/> but on nothing else.
/// <para>
/// A follower alone gains from spreads that vary around its ties. Where many share a spread, the others' values fall by that, so
/// the spread hardly varies, and the relaxation gets tighter as the model grows. Each <see cref="Knapsack"/> has its
/// <see cref="KnapsackRows"/>. Cuts from <see cref="Triangles"/> and from each <see cref="ItemOrder"/> are added as they are
/// needed.
/// </para>
/// </summary>
internal sealed class SpreadProgram
{
    // In typical changes of a price.
    private const double LeastViolation = 1e-3;

    // In one round, as a share of the rows.
    private const double MostCuts = 0.05;

    private static readonly EqualityComparer<AffineFunction> BySlopes = EqualityComparer<AffineFunction>.Create(
        (a, b) => a!.Columns.SequenceEqual(b!.Columns) && a.Slopes.SequenceEqual(b.Slopes),
        own => HashCode.Combine(own.Columns[0], own.Columns[^1], own.Slopes[^1]));

    private readonly ProgramBuilder builder = new();
    private readonly List<KnapsackRows> parts = [];
    private readonly List<Spread> spreads = [];
    private readonly Triangles triangles = new();
    private readonly Polyhedron domain;
    private readonly Limits limits;
    private readonly double size;

    /// <param name="domain">The prices, all bounded.</param>
    /// <param name="costs">By price.</param>
    /// <param name="knapsacks">The followers.</param>
    /// <param name="limits">The deadline and the meter.</param>
    public SpreadProgram(Polyhedron domain, double[] costs, Knapsack[] knapsacks, Limits limits)
    {
        double widest = domain.Upper.Zip(domain.Lower, (upper, lower) => upper - lower).Max();
        (this.domain, this.limits, size) = (domain, limits, widest > 0 ? Math.Min(2 * domain.Scale, widest) : domain.Scale);
        foreach (var (price, cost) in costs.Index())
        {
            builder.AddCost(builder.AddColumn(domain.Lower[price], domain.Upper[price], size), cost);
        }

        Array.ForEach(domain.Rows, row => builder.AtLeast(-row.Constant, row.Terms(1)));
        List<Comparison> comparisons = [];
        foreach (Knapsack knapsack in knapsacks)
        {
            limits.Deadline.ThrowIfPassed();
            AddLeastAmounts(knapsack);
            parts.Add(new(knapsack, domain, builder, size));
            comparisons.AddRange(Compare(knapsack.Choices, parts[^1]));
        }

        foreach (var shared in comparisons.GroupBy(comparison => comparison.Difference, BySlopes))
        {
            limits.Deadline.ThrowIfPassed();
            AddSpread([.. shared]);
        }

        parts.ForEach(part => part.Finish());
        (Program, Sizes) = (builder.Build(), builder.Sizes);
    }

    /// <summary>Its first columns are the prices.</summary>
    public LinearProgram Program { get; private set; }

    /// <inheritdoc cref="ProgramBuilder.Sizes"/>
    public double[] Sizes { get; }

    /// <summary>What is to be added to the program's objective, and the sum of the sizes of its terms.</summary>
    public (double Value, double Size) Constant { get; private set; }

    /// <summary>Appends the cuts that the point violates most, and tells whether there were any.</summary>
    public bool Tighten(double[] point)
    {
        spreads.ForEach(spread => spread.Read(point));
        List<AffineFunction> cuts = [.. triangles.Cuts(LeastViolation * size, limits)];
        parts.ForEach(part => part.Orders.ForEach(order => order.AddCuts(point, LeastViolation * size, cuts)));
        foreach (AffineFunction cut in cuts.OrderByDescending(cut => cut.At(point)).Take(1 + (int)(MostCuts * Program.Rows)))
        {
            builder.AtMost(-cut.Constant, cut.Terms(1));
        }

        Program = cuts.Count > 0 ? builder.Build() : Program;
        return cuts.Count > 0;
    }

    // Settles the pairs of items whose order does not depend on the prices, and returns the others.
    private static List<Comparison> Compare(KnapsackItem[] items, KnapsackRows rows)
    {
        List<Comparison> open = [];
        for (int t = 0; t < items.Length; t++)
        {
            for (int s = 0; s < items.Length; s++)
            {
                AffineFunction excess = items[t].Cost.Minus(items[s].Cost);
                if (excess.Slopes is [> 0 and double slope, ..])
                {
                    open.Add(new(rows, t, s, slope, excess.Over(slope)));
                }
                else if (s != t && excess.Slopes is [] && excess.Constant >= -Tolerance.Tie * excess.Size)
                {
                    rows.AddMove(t, s);
                }
            }
        }

        return open;
    }

    private void AddConstant(double term) => Constant = (Constant.Value + term, Constant.Size + Math.Abs(term));

    private void AddLeastAmounts(Knapsack knapsack)
    {
        foreach (var (cost, loss, least, _) in knapsack.Items)
        {
            AddConstant(least * loss);
            AddConstant(-knapsack.Weight * least * cost.Constant);
            Array.ForEach(cost.Terms(-knapsack.Weight * least), term => builder.AddCost(term.Column, term.Value));
        }
    }

    private void AddSpread(Comparison[] shared)
    {
        var difference = new AffineFunction(0, shared[0].Difference.Columns, shared[0].Difference.Slopes);
        var (least, most) = difference.RangeIn(domain);
        double noise = Tolerance.Objective * (Math.Abs(least) + Math.Abs(most) + shared.Max(own => own.Difference.Size) + size);
        var spread = new Spread(difference, [.. shared.Select(own => own.Threshold)], noise, domain, builder, size);
        spreads.Add(spread);
        triangles.Add(difference, spread);
        Array.ForEach(shared, own => own.Rows.Compare(own.Item, own.Other, spread, own.Slope, own.Threshold));
    }

    // The item costs more than the other by the slope times the difference, whose first slope is 1.
    private sealed record Comparison(KnapsackRows Rows, int Item, int Other, double Slope, AffineFunction Difference)
    {
        public double Threshold => -Difference.Constant;
    }
}
