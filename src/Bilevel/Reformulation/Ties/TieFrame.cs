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

    /// <summary>Adds the names for sums: free variables of the leader's objective, in one equality and nowhere else.</summary>
    public TieFrame WithNamesOf(Model model)
    {
        HashSet<Symbol> free =
        [
            .. from term in model.Leader.ObjectiveTerms.Linear
               where !term.First.IsDual && model.Variables[term.First.Index] is
               { Level.IsLeader: true, IsInteger: false, Lower: double.NegativeInfinity, Upper: double.PositiveInfinity }
               select term.First,
        ];
        if (free.Count == 0)
        {
            return this;
        }

        free.ExceptWith(model.Followers.Append(model.Leader).Select(level => level.ObjectiveTerms)
            .Concat(model.Rows.Select(row => row.Body))
            .SelectMany(sum => sum.Products).SelectMany(term => new[] { term.First, term.Second }));
        foreach (IGrouping<Symbol, Row> uses in
            from row in model.Rows from term in row.Body.Linear where free.Contains(term.First) group row by term.First)
        {
            if (uses.ToArray() is [{ Level.IsLeader: true } only] && only.Lower == only.Upper && Rows.Add(only.Index))
            {
                Following.Add(uses.Key);
            }
        }

        return this;
    }
}
