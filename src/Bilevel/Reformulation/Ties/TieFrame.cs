using Bilevel.Modeling;

namespace Bilevel.Reformulation;

/// <summary>What stays and what moves when a decision is fixed, where the levels of the variables do not say it.</summary>
internal sealed class TieFrame
{
    /// <summary>The leader's variables that only follow the replies, and are no part of its decision.</summary>
    public HashSet<Symbol> Following { get; } = [];

    /// <summary>By index: the leader's rows that make them follow.</summary>
    public HashSet<int> Rows { get; } = [];

    /// <summary>The followers' variables that are the same in all optimal replies.</summary>
    public HashSet<Symbol> Unique { get; } = [];

    /// <summary>Sums of others that are the same: what a convex follower squares.</summary>
    public List<AffineForm> UniqueSums { get; } = [];

    /// <summary>
    /// Adds the names for sums. A continuous variable of the leader that no follower sees is one if it is in a single equality,
    /// apart from those of other names. Of several in one row, only a single free one is.
    /// </summary>
    public void AddNamesOf(Model model)
    {
        List<Row> equalities = [.. model.Leader.Rows.Where(row => row.Lower == row.Upper)];
        if (equalities.Count == 0)
        {
            return;
        }

        HashSet<Symbol> hidden = model.HiddenFromFollowers(Relaxation.None);
        ILookup<Symbol, Row> uses =
            equalities.SelectMany(row => row.Body.Symbols.Where(hidden.Contains), (row, own) => (row, own))
            .ToLookup(use => use.own, use => use.row);
        var counts = uses.ToDictionary(rows => rows.Key, rows => rows.Count());
        for (var open = new Queue<Row>(equalities); open.TryDequeue(out Row? row);)
        {
            Symbol[] alone = [.. from term in row.Body.Linear where counts.GetValueOrDefault(term.First) == 1 select term.First];
            if ((alone.Length > 1 ? Array.FindAll(alone, IsFree) : alone) is [Symbol name] && Rows.Add(row.Index))
            {
                Following.Add(name);
                foreach (Symbol other in row.Body.Symbols.Where(own => hidden.Contains(own) && --counts[own] == 1))
                {
                    uses[other].ToList().ForEach(open.Enqueue);
                }
            }
        }

        bool IsFree(Symbol symbol) =>
            model.Variables[symbol.Index] is { Lower: double.NegativeInfinity, Upper: double.PositiveInfinity };
    }
}
