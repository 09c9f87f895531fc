using Bilevel.Lp;
using Bilevel.Modeling;

namespace Bilevel.Reformulation;

/// <summary>
/// The problem of an integer follower as the model states it, for one choice of the leader after another. The leader's variables
/// stay in it as fixed columns, so that no right-hand side is ever rounded.
/// </summary>
internal sealed class ReplySolver : IDisposable
{
    private readonly Level follower;
    private readonly Variable[] columns;
    private readonly LinearProgram program;
    private readonly BranchAndBound search;
    private readonly double[] units;
    private readonly double step;

    public ReplySolver(Level follower, Limits limits)
    {
        this.follower = follower;
        columns = [.. follower.Variables, .. IntegerFollower.LinksOf(follower)];
        var places = columns.Index().ToDictionary(column => column.Item.Index, column => column.Index);
        List<Quantity> quantities =
            [.. columns.Select(variable => Quantity.Of(variable, variable.IsInteger && variable.Level == follower))];
        quantities.AddRange(
            follower.Rows.Select(row => new Quantity(Role.Row, row.Index, row.ExactLower, row.ExactUpper, Own(row.Body.Linear))));
        Term[] costs = Array.FindAll(follower.ObjectiveTerms.Linear, term => follower.Model.LevelOf(term.First) == follower);
        (program, _) = Block.Unsplit(quantities, new AffineForm(0, Own(costs)).Times(follower.Sign), limits.Deadline);
        units = Scaling.Apply(program, limits.Deadline);
        Scaling.NormaliseCosts(program);
        search = new(
            program, [.. from variable in follower.Variables where variable.IsInteger select variable.IndexInLevel], limits);
        Term[] all = [.. costs, .. follower.ObjectiveTerms.Products];
        step = Array.TrueForAll(all, term => follower.Model.Variables[OwnFactor(term).Index].IsInteger && IsWhole(term))
            ? Exact.CommonDivisor(all.Select(term => Exact.Of(term.Coefficient))).ToDouble()
            : 0;

        Entry[] Own(Term[] terms) => Array.ConvertAll(terms, term => new Entry(places[term.First.Index], term.Coefficient));

        bool IsWhole(Term term) => !term.IsProduct
            || (follower.Model.Variables[term.First.Index].IsInteger && follower.Model.Variables[term.Second.Index].IsInteger);
    }

    public long Nodes => search.Nodes;

    /// <summary>By the follower's variable: its cost at a point, in the objective that is minimised.</summary>
    /// <param name="values">By the model's variable.</param>
    public double[] CostsAt(double[] values)
    {
        double[] costs = new double[follower.Variables.Count];
        foreach (Term term in follower.ObjectiveTerms.Terms)
        {
            if (OwnFactor(term) is var own && own != Symbol.One && follower.Model.LevelOf(own) == follower)
            {
                double price = term.IsProduct ? values[(own == term.First ? term.Second : term.First).Index] : 1;
                costs[follower.Model.Variables[own.Index].IndexInLevel] += follower.Sign * term.Coefficient.Value * price;
            }
        }

        return costs;
    }

    /// <summary>Looks for the best reply to the leader's part of a point, among those that beat the follower's part.</summary>
    /// <param name="values">By the model's variable. Integers must be whole.</param>
    /// <param name="better">By the follower's variable; null if the point's own reply is optimal.</param>
    /// <returns>False if the follower can improve without end.</returns>
    public bool TryImprove(double[] values, out double[]? better)
    {
        double[] costs = CostsAt(values);
        double own = follower.Variables.Sum(variable => costs[variable.IndexInLevel] * values[variable.Index]);
        Load(values, costs);
        bool isBounded = search.Solve(own / program.Scales.CostUnit, step / program.Scales.CostUnit);
        better = Found();
        return isBounded;
    }

    /// <summary>A good reply for other costs, from a short search; null if there is none.</summary>
    public double[]? Guess(double[] values, double[] costs, int nodes)
    {
        Load(values, costs);
        return search.Solve(double.PositiveInfinity, objectiveStep: 0, nodes) ? Found() : null;
    }

    public void Dispose() => search.Dispose();

    private Symbol OwnFactor(Term term) =>
        term.IsProduct && follower.Model.LevelOf(term.Second) == follower ? term.Second : term.First;

    private double[]? Found() =>
        search.Best is double[] best ? [.. follower.Variables.Select((_, column) => (best[column] * units[column]) + 0.0)] : null;

    private void Load(double[] values, double[] costs)
    {
        for (int column = 0; column < columns.Length; column++)
        {
            if (column < costs.Length)
            {
                program.Cost[column] = costs[column] * units[column] / program.Scales.CostUnit;
            }
            else
            {
                program.Lower[column] = program.Upper[column] = values[columns[column].Index] / units[column];
            }
        }
    }
}
