using Bilevel.Lp;

namespace Bilevel.Methods;

/// <summary>
/// A relaxation of a <see cref="PriceModel"/> in which the prices are random, and the followers agree on the distribution of
/// each <see cref="Spread"/> but on nothing else.
/// <para>
/// A follower alone gains from spreads that vary around its ties. Where many share a spread, the others' values fall by that, so
/// the spread hardly varies, and the relaxation gets tighter as the model grows. Each <see cref="Knapsack"/> has its
/// <see cref="KnapsackRows"/>.
/// </para>
/// </summary>
internal sealed class SpreadProgram
{
    private static readonly EqualityComparer<AffineFunction> BySlopes = EqualityComparer<AffineFunction>.Create(
        (a, b) => a!.Columns.SequenceEqual(b!.Columns) && a.Slopes.SequenceEqual(b.Slopes),
        own => HashCode.Combine(own.Columns[0], own.Columns[^1], own.Slopes[^1]));

    private readonly ProgramBuilder builder = new();
    private readonly Polyhedron domain;
    private readonly double size;

    /// <param name="domain">The prices, all bounded.</param>
    /// <param name="costs">By price.</param>
    /// <param name="knapsacks">The followers.</param>
    /// <param name="deadline">When to give up.</param>
    public SpreadProgram(Polyhedron domain, double[] costs, Knapsack[] knapsacks, Deadline deadline)
    {
        double widest = domain.Upper.Zip(domain.Lower, (upper, lower) => upper - lower).Max();
        (this.domain, size) = (domain, widest > 0 ? Math.Min(2 * domain.Scale, widest) : domain.Scale);
        foreach (var (price, cost) in costs.Index())
        {
            builder.AddCost(builder.AddColumn(domain.Lower[price], domain.Upper[price], size), cost);
        }

        Array.ForEach(domain.Rows, row => builder.AtLeast(-row.Constant, row.Terms(1)));
        List<KnapsackRows> parts = [];
        List<Comparison> comparisons = [];
        foreach (Knapsack knapsack in knapsacks)
        {
            deadline.ThrowIfPassed();
            AddLeastAmounts(knapsack);
            parts.Add(new(knapsack, domain, builder, size));
            comparisons.AddRange(Compare(knapsack.Choices, parts[^1]));
        }

        foreach (var shared in comparisons.GroupBy(comparison => comparison.Difference, BySlopes))
        {
            deadline.ThrowIfPassed();
            AddSpread([.. shared]);
        }

        parts.ForEach(part => part.Finish());
        (Program, Sizes) = (builder.Build(), builder.Sizes);
    }

    /// <summary>Its first columns are the prices.</summary>
    public LinearProgram Program { get; }

    /// <inheritdoc cref="ProgramBuilder.Sizes"/>
    public double[] Sizes { get; }

    /// <summary>What is to be added to the program's objective, and the sum of the sizes of its terms.</summary>
    public (double Value, double Size) Constant { get; private set; }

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
        Array.ForEach(shared, own => own.Rows.Compare(own.Item, own.Other, spread, own.Slope, own.Threshold));
    }

    // The item costs more than the other by the slope times the difference, whose first slope is 1.
    private sealed record Comparison(KnapsackRows Rows, int Item, int Other, double Slope, AffineFunction Difference)
    {
        public double Threshold => -Difference.Constant;
    }
}
