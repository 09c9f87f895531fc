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
    private readonly Limits limits;
    private readonly Variable[] columns;
    private readonly List<Quantity> quantities;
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
        quantities = [.. columns.Select(variable => Quantity.Of(variable, variable.IsInteger && variable.Level == follower))];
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
    /// For a point that <see cref="TryImprove"/> finds optimal: whether exact arithmetic finds a cheaper reply. It is not asked
    /// if a link is continuous, and so rounded.
    /// </summary>
    /// <param name="values">By the model's variable. Integers must be whole.</param>
    public bool LosesNearTie(double[] values) =>
        mayNearlyTie && (Face(values, trustsClearOptimum: true) is not { } face || IsOff(face, Scaled(values)));

    /// <summary>
    /// The bounds and rows that bind in all optimal replies with a point's integers, by the quantities of a KKT system. Every
    /// feasible reply with those integers that binds them is optimal. Null if no such reply is.
    /// </summary>
    /// <param name="values">By the model's variable. Integers and links must be whole.</param>
    public Side[]? OptimalFace(double[] values) => Face(values, trustsClearOptimum: false)?.ConvertAll(SideOf).ToArray();

    /// <summary>A good reply for other costs, from a short search; null if there is none.</summary>
    public double[]? Guess(double[] values, double[] costs, int nodes)
    {
        Load(values, costs);
        return search.Solve(known: null, nodes) ? Found() : null;
    }

    public void Dispose() => search.Dispose();

    // Whole replies with costs of up to seven digits differ by more than floating point overlooks.
    private static bool HasManyDigits(Number cost) => cost.Digits is not null || Exact.Rounded(cost.Value, 7) != cost.Value;

    // The variables that have a reduced cost in the best completion of the point's integers, and the bounds that hold them.
    private List<(int Variable, bool IsLower)>? Face(double[] values, bool trustsClearOptimum)
    {
        Number[] costs = CostsAt<Number>(term => term.Coefficient * follower.Sign * PriceOf(term, values), (a, b) => a + b);
        Load(values, Array.ConvertAll(costs, cost => cost.Value));
        costs.Index().ToList().ForEach(cost => program.Exact.NoteCost(cost.Index, cost.Item));
        var (own, held) = (Scaled(values), program.Copy());
        Array.ForEach(integers, column => held.Lower[column] = held.Upper[column] = own[column]);
        using var completion = new CheckedLp(held, limits with { Bytes = 0 });
        LpStatus status = completion.Solve();
        if (!(status == LpStatus.Optimal && trustsClearOptimum && ExactRival.HasOneClearOptimum(completion)))
        {
            status = completion.SolveExactly(needsBound: true);
        }

        if (status != LpStatus.Optimal)
        {
            // A point that is feasible only up to rounding has no rival.
            return status == LpStatus.Infeasible ? [] : null;
        }

        bool[] isBasic = completion.Exact is null ? completion.Basis() : new bool[held.Size];
        List<(int, bool)> face =
        [
            .. from variable in Enumerable.Range(0, held.Size)
               let reduced = completion.Proof.Reduced[variable]
               where reduced != 0 && !isBasic[variable] && held.Lower[variable] < held.Upper[variable]
               select (variable, reduced > 0),
        ];
        return search.Solve(new ExactRival(completion, integers)) && search.Best is null ? face : null;
    }

    private bool IsOff(List<(int Variable, bool IsLower)> face, double[] point) => face.Exists(side =>
        program.Measure(side.Variable, point) is var (value, size)
        && Math.Abs(value - (side.IsLower ? program.Lower : program.Upper)[side.Variable]) > Tolerance.Tie * size);

    private Side SideOf((int Variable, bool IsLower) side)
    {
        Quantity quantity = quantities[side.Variable];
        return new(
            quantity.Origin + (quantity.Role == Role.Row ? follower.Model.Variables.Count : 0),
            side.IsLower ? quantity.ExactLower : quantity.ExactUpper);
    }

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
