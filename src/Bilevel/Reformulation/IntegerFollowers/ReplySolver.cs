using Bilevel.Lp;
using Bilevel.Modeling;

namespace Bilevel.Reformulation;

/// <summary>A reply that floating point cannot tell from a point's own, but that is cheaper.</summary>
/// <param name="Reply">By the follower's variable; null if the follower can improve without end.</param>
/// <param name="BeatsIntegers">False if the point's integers are optimal, and only its continuous values are not.</param>
internal sealed record NearTie(double[]? Reply, bool BeatsIntegers);

/// <summary>
/// The problem of an integer follower as the model states it, for one choice of the leader after another. The leader's variables
/// stay in it as fixed columns, so that no right-hand side is ever rounded.
/// </summary>
internal sealed class ReplySolver : IDisposable
{
    private readonly Level follower;
    private readonly Limits limits;
    private readonly Variable[] columns;
    private readonly LinearProgram program;
    private readonly BranchAndBound search;
    private readonly double[] units;
    private readonly int[] integers;
    private readonly double step;
    private readonly bool mayNearlyTie;

    public ReplySolver(Level follower, Limits limits)
    {
        (this.follower, this.limits) = (follower, limits);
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
        integers = [.. from variable in follower.Variables where variable.IsInteger select variable.IndexInLevel];
        search = new(program, integers, limits);
        Term[] all = [.. costs, .. follower.ObjectiveTerms.Products];
        step = Array.TrueForAll(all, term => follower.Model.Variables[OwnFactor(term).Index].IsInteger && IsWhole(term))
            ? Exact.CommonDivisor(all.Select(term => Exact.Of(term.Coefficient))).ToDouble()
            : 0;
        mayNearlyTie = (step == 0 || Array.Exists(all, term => HasManyDigits(term.Coefficient)))
            && Array.TrueForAll(columns, link => link.Level == follower || link.IsInteger || link.Lower == link.Upper);

        Entry[] Own(Term[] terms) => Array.ConvertAll(terms, term => new Entry(places[term.First.Index], term.Coefficient));

        bool IsWhole(Term term) => !term.IsProduct
            || (follower.Model.Variables[term.First.Index].IsInteger && follower.Model.Variables[term.Second.Index].IsInteger);
    }

    public long Nodes => search.Nodes;

    /// <summary>How far the value of the last reply may be off, as a share of the sizes of its terms.</summary>
    public double Blur => search.Blur;

    /// <summary>By the follower's variable: its cost at a point, in the objective that is minimised.</summary>
    /// <param name="values">By the model's variable.</param>
    public double[] CostsAt(double[] values) =>
        CostsAt<double>(term => follower.Sign * term.Coefficient.Value * PriceOf(term, values), (a, b) => a + b);

    /// <summary>Looks for the best reply to the leader's part of a point, among those that beat the follower's part.</summary>
    /// <param name="values">By the model's variable. Integers must be whole.</param>
    /// <param name="better">By the follower's variable; null if the point's own reply is optimal.</param>
    /// <returns>False if the follower can improve without end.</returns>
    public bool TryImprove(double[] values, out double[]? better)
    {
        Load(values, CostsAt(values));
        bool isBounded = search.Solve(new RoundedRival(program, Scaled(values), step / program.Scales.CostUnit));
        better = Found();
        return isBounded;
    }

    /// <summary>
    /// For a point that <see cref="TryImprove"/> finds optimal: whether exact arithmetic finds a cheaper reply. Null if it does
    /// not, or if a link is continuous and so rounded.
    /// </summary>
    /// <param name="values">By the model's variable. Integers must be whole.</param>
    public NearTie? FindNearTie(double[] values)
    {
        if (!mayNearlyTie)
        {
            return null;
        }

        Number[] costs = CostsAt<Number>(term => term.Coefficient * follower.Sign * PriceOf(term, values), (a, b) => a + b);
        Load(values, Array.ConvertAll(costs, cost => cost.Value));
        costs.Index().ToList().ForEach(cost => program.Exact.NoteCost(cost.Index, cost.Item));

        // The best that the point's integers allow.
        var (own, held) = (Scaled(values), program.Copy());
        Array.ForEach(integers, column => held.Lower[column] = held.Upper[column] = own[column]);
        using var completion = new CheckedLp(held, limits with { Bytes = 0 });
        LpStatus status = completion.Solve() == LpStatus.Optimal && ExactRival.HasOneClearOptimum(completion)
            ? LpStatus.Optimal
            : completion.SolveExactly(needsBound: true);
        return status == LpStatus.Infeasible ? null
            : status == LpStatus.Unbounded || !search.Solve(new ExactRival(completion, integers))
                ? new(null, BeatsIntegers: true)
            : Found() is double[] better ? new(better, BeatsIntegers: true)
            : Enumerable.Range(0, program.Size).Any(IsOff) ? new(Unscaled(completion.Values), BeatsIntegers: false)
            : null;

        // Every optimum agrees with this one wherever that has a reduced cost, and a clear one is the only optimum.
        bool IsOff(int variable)
        {
            var (value, size) = program.Measure(variable, own);
            return (completion.Exact is null || !completion.Exact.Evidence[variable].IsZero)
                && Math.Abs(value - completion.Values[variable]) > Tolerance.Verified * (1 + size);
        }
    }

    /// <summary>A good reply for other costs, from a short search; null if there is none.</summary>
    public double[]? Guess(double[] values, double[] costs, int nodes)
    {
        Load(values, costs);
        return search.Solve(known: null, nodes) ? Found() : null;
    }

    public void Dispose() => search.Dispose();

    // Whole replies with costs of up to seven digits differ by more than floating point overlooks.
    private static bool HasManyDigits(Number cost) => cost.Digits is not null || Exact.Rounded(cost.Value, 7) != cost.Value;

    private Symbol OwnFactor(Term term) =>
        term.IsProduct && follower.Model.LevelOf(term.Second) == follower ? term.Second : term.First;

    private double PriceOf(Term term, double[] values) =>
        term.IsProduct ? values[(OwnFactor(term) == term.First ? term.Second : term.First).Index] : 1;

    private T[] CostsAt<T>(Func<Term, T> costOf, Func<T, T, T> add)
    {
        var costs = new T[follower.Variables.Count];
        foreach (Term term in follower.ObjectiveTerms.Terms)
        {
            if (OwnFactor(term) is var own && own != Symbol.One && follower.Model.LevelOf(own) == follower)
            {
                int column = follower.Model.Variables[own.Index].IndexInLevel;
                costs[column] = add(costs[column], costOf(term));
            }
        }

        return costs;
    }

    private double[] Scaled(double[] values)
    {
        double[] scaled = Kernel.NewVector(program.Size);
        for (int column = 0; column < columns.Length; column++)
        {
            scaled[column] = values[columns[column].Index] / units[column];
        }

        return scaled;
    }

    private double[] Unscaled(double[] point) =>
        [.. follower.Variables.Select((_, column) => (point[column] * units[column]) + 0.0)];

    private double[]? Found() => search.Best is double[] best ? Unscaled(best) : null;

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
