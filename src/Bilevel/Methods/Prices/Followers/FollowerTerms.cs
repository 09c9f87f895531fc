using Bilevel.Modeling;

namespace Bilevel.Methods;

/// <summary>
/// What the objectives, all minimised, say of each variable of a follower. Prices count among the leader's variables.
/// </summary>
internal sealed class FollowerTerms
{
    private readonly Model model;

    public FollowerTerms(Model model)
    {
        this.model = model;
        int count = model.Variables.Count;
        (Own, Leaders) = ((new double[count], new List<Entry>?[count]), (new double[count], new List<Entry>?[count]));
        Gather(model.Leader, Leaders.Costs, Leaders.Products);
        foreach (Level follower in model.Followers)
        {
            Gather(follower, Own.Costs, Own.Products);
        }
    }

    /// <summary>By variable: its cost to its follower, and the prices that multiply it there, in their order.</summary>
    public (double[] Costs, List<Entry>?[] Products) Own { get; }

    /// <summary>The same in the leader's objective.</summary>
    public (double[] Costs, List<Entry>?[] Products) Leaders { get; }

    private void Gather(Level level, double[] costs, List<Entry>?[] products)
    {
        foreach (Term term in level.ObjectiveTerms.Linear)
        {
            costs[term.First.Index] = level.Sign * term.Coefficient.Value;
        }

        foreach (Term term in level.ObjectiveTerms.Products)
        {
            var (price, own) = model.LevelOf(term.First).IsLeader ? (term.First, term.Second) : (term.Second, term.First);
            (products[own.Index] ??= []).Add(new(model.Variables[price.Index].IndexInLevel, level.Sign * term.Coefficient.Value));
        }
    }
}
