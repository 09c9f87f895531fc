using Bilevel.Lp;

namespace Bilevel.Methods;

/// <summary>One way for a <see cref="Knapsack"/> to meet its need, such as using power in one hour.</summary>
/// <param name="Cost">To the follower, for each unit.</param>
/// <param name="Loss">To the leader, for each unit.</param>
/// <param name="Least">The amount that is taken in any case.</param>
/// <param name="Size">How much more can be taken.</param>
internal sealed record KnapsackItem(AffineFunction Cost, double Loss, double Least, double Size);

/// <summary>
/// A follower with a single row, which is a continuous knapsack: it takes its items in the order of their costs until its need is
/// met. Those before one, the marginal item, are full, and those after it are empty. The row's slack is an item too. Amounts are
/// in a unit that makes the largest slope of a cost 1.
/// </summary>
/// <param name="Items">Some may have the size 0.</param>
/// <param name="Need">Beyond the items' least amounts. It is above 0 and below the sum of their sizes.</param>
/// <param name="Weight">w of the <see cref="PriceModel"/>.</param>
internal sealed record Knapsack(KnapsackItem[] Items, double Need, double Weight)
{
    // A step that is finer than this share of the largest size says next to nothing.
    private const double FinestStep = 1e-3;

    /// <summary>The items that have a size.</summary>
    public KnapsackItem[] Choices { get; } = Array.FindAll(Items, item => item.Size > 0);

    /// <summary>Null unless the follower has this form, pays a price, and has a choice.</summary>
    public static Knapsack? Of(FollowerProgram follower)
    {
        LinearProgram program = follower.Program;
        if (program.Rows != 1 || follower.Prices.Length == 0)
        {
            return null;
        }

        // With the row's value as one more variable, the amounts add up to zero.
        double[] entries = [.. new double[program.Columns], -1];
        program.Matrix.Expand(0, entries.AsSpan(0, program.Columns));
        double unit = entries.SelectMany((entry, j) => CostOf(j).Over(entry).Slopes).Max(Math.Abs);
        double[] rates = Array.ConvertAll(entries, entry => entry * unit);
        if (!Array.TrueForAll(rates, double.IsNormal))
        {
            return null;
        }

        // What the others can take at most gives each item a least amount, even if it has no bound of its own.
        double[] most = [.. rates.Select((rate, j) => rate * (rate > 0 ? program.Upper : program.Lower)[j])];
        double[] least = [.. rates.Select((rate, j) => rate * (rate > 0 ? program.Lower : program.Upper)[j])];
        least = [.. least.Select((own, j) => Math.Max(own, -most.Where((_, other) => other != j).Sum()))];
        double need = -least.Sum(), noise = Tolerance.Tie * least.Sum(Math.Abs);
        KnapsackItem[] items = [.. rates.Select((rate, j) => new KnapsackItem(
            CostOf(j).Over(rate), follower.Losses.ElementAtOrDefault(j) / rate, least[j], Math.Min(most[j] - least[j], need)))];
        return need > noise && need + noise < items.Sum(item => item.Size) ? new(items, need, follower.Weight) : null;

        AffineFunction CostOf(int j) => j == program.Columns
            ? new(0, [], [])
            : new(follower.Costs[j], follower.Slopes.ColumnsOf(j).ToArray(), follower.Slopes.ValuesOf(j).ToArray());
    }

    /// <summary>
    /// The least that is taken of the marginal item, and the least that is left of it. Both are 0 unless the sizes have a common
    /// step. If the need ends on a whole item, the next one counts as marginal.
    /// </summary>
    public (double Taken, double Left) Margins()
    {
        double largest = Items.Max(item => item.Size), step = largest, noise = 100 * Tolerance.Rounding * largest;
        if (Array.Exists(Choices, item => item.Size <= FinestStep * largest))
        {
            return (0, 0);
        }

        foreach (KnapsackItem item in Choices)
        {
            for (double rest = item.Size; rest > noise && step > FinestStep * largest;)
            {
                (step, rest) = (rest, Math.Abs(Math.IEEERemainder(step, rest)));
            }
        }

        return step > FinestStep * largest ? (Need % step, step - (Need % step)) : (0, 0);
    }
}
