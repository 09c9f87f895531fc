namespace Bilevel.Reformulation;

/// <summary>Columns and rows that have no entry elsewhere but in linking rows, with their pairs.</summary>
/// <param name="Members">By quantity.</param>
/// <param name="Pairs">By their places in the KKT system, in order.</param>
internal sealed record Cluster(List<int> Members, List<int> Pairs);

/// <summary>Parts that share columns, or one that shares none.</summary>
/// <param name="Parts">The parts.</param>
/// <param name="Members">The shared columns, and the rows that tie their copies to them.</param>
internal sealed record Family(List<Cluster> Parts, List<int> Members);

/// <summary>
/// A KKT system rewritten as parts that share no column. Each part has its own copy of a shared column, and a row of its family
/// says that the copy equals the original. The system's own quantities keep their places, and the new ones follow.
/// </summary>
internal sealed class PartLayout(KktSystem kkt)
{
    private readonly List<int> originals = [.. Enumerable.Range(0, kkt.Quantities.Count)];

    public List<Quantity> Quantities { get; } = [.. kkt.Quantities];

    public List<Pair> Pairs { get; } = [.. kkt.Pairs];

    /// <summary>The leader's costs, by column. A copy has none.</summary>
    public Dictionary<int, Real> Costs { get; } =
        kkt.Objective.Entries.ToDictionary(term => term.Column, term => term.Coefficient);

    public List<Family> Families { get; } = [];

    /// <summary>The linking rows, and the columns that are in no part.</summary>
    public List<int> Rest { get; } = [];

    /// <summary>The followers' rows that are linking rows.</summary>
    public List<int> Budgets { get; } = [];

    /// <summary>The multipliers of those rows, in order. They are shared as the leader's columns are.</summary>
    public List<int> BudgetPrices { get; } = [];

    /// <summary>The system's quantity that a copy stands for, or whose units a new row has; else the quantity itself.</summary>
    public int OriginalOf(int quantity) => originals[quantity];

    /// <summary>Gives a part a copy of a column, which a row of the family ties to the original unless that is fixed.</summary>
    public int Copy(int column, Cluster part, Family family)
    {
        Quantity original = Quantities[column];
        int copy = Add(original, column, part.Members);
        if (original.Lower < original.Upper)
        {
            Add(new(Role.Row, column, 0, 0, [new(copy, 1), new(column, -1)]), column, family.Members);
        }

        return copy;
    }

    /// <summary>
    /// Frees a follower's row and its multipliers of their pairs. These go to a new column for the row's value and a new row for
    /// each multiplier, which make a part of their own.
    /// </summary>
    public void AddBudget(int row)
    {
        Quantity budget = Quantities[row];
        Budgets.Add(row);
        BudgetPrices.AddRange(Enumerable.Range(0, kkt.Quantities.Count)
            .Where(index => kkt.Quantities[index].Role == Role.Multiplier && kkt.Quantities[index].Origin == budget.Origin));
        BudgetPrices.Sort();
        int value = -1;
        foreach (var (index, (primal, dual, follower)) in kkt.Pairs.Index().Where(pair => pair.Item.Primal.Quantity == row))
        {
            value = value < 0 ? Add(budget with { Terms = null }, row, []) : value;
            int price = Add(Quantities[dual.Quantity] with { Terms = [new(dual.Quantity, 1)] }, dual.Quantity, []);
            Pairs[index] = new(primal with { Quantity = value }, dual with { Quantity = price }, follower);
            Quantities[row] = new(Role.Row, budget.Origin, 0, 0, [.. budget.Terms!, new(value, -1)]);
        }
    }

    /// <summary>Some quantities that have no entries outside each other, with their columns numbered by their places.</summary>
    public List<Quantity> Extract(List<int> members, out Dictionary<int, int> places)
    {
        Dictionary<int, int> local = places = members.Index().ToDictionary(member => member.Item, member => member.Index);
        return members.ConvertAll(member => Quantities[member].Renumbered(column => local[column]));
    }

    /// <summary>Adds a new quantity to some members.</summary>
    public int Add(Quantity quantity, int original, List<int> members)
    {
        Quantities.Add(quantity);
        originals.Add(original);
        members.Add(Quantities.Count - 1);
        return Quantities.Count - 1;
    }
}
