using Bilevel.Api;
using Bilevel.Methods;
using Bilevel.Search;
using static Bilevel.Tests.Oracle.Agreement;

namespace Bilevel.Tests.Search.Heuristics;

public class FixAndPropagateTests
{
    // Enough rows and columns for a block to count as large.
    private const int Sites = 400;

    private static readonly Limits Usual = new(Deadline.Never, 1 << 26);

    [Theory]
    [InlineData(Relaxation.None)]
    [InlineData(Relaxation.All)]
    public void A_slow_root_does_not_hold_up_the_first_point(Relaxation relax)
    {
        using CancellationTokenSource stop = new();
        Progress? first = null;
        SolveOptions options = new() { Relax = relax, Threads = 1, OnProgress = StopAtPoint };
        const Technique Replies = Technique.LocalSearch | Technique.PlanSearch;
        Result result = new Session(Assignment(8), options, Session.LimitsOf(options, stop.Token)) { Off = Replies }.Run();

        // The columns' own bounds give 0, and the root gives more.
        Assert.Equal(0, first.Bound);
        Assert.Equal(Status.Limit, result.Status);
        Assert.Equal(HeuristicObjective(Assignment(8), relax).Value, result.Objective);

        void StopAtPoint(Progress progress)
        {
            if (progress.Objective is not null)
            {
                first ??= progress;
                stop.Cancel();
            }
        }
    }

    [Fact]
    public void An_easy_model_does_not_pay_for_it() => Assert.Equal(1, Solver.Solve(Chain(Sites, seed: 1), OneThread).Iterations);

    [Fact]
    public void A_small_model_is_left_to_its_root() => Assert.Null(HeuristicObjective(Assignment(4)));

    [Fact]
    public void A_long_row_does_not_use_up_the_dive() => Assert.NotNull(HeuristicObjective(Chain(1500, seed: 1)));

    [Fact]
    public void Its_point_is_no_better_than_the_optimum() => ForSeeds(6, seed =>
    {
        Model model = Chain(Sites, seed);
        var (found, optimum) = (HeuristicObjective(model), Solver.Solve(model, OneThread).Objective);
        return found >= optimum - 1e-7 ? null : $"{found} against {optimum}";
    });

    [Fact]
    public void Values_whose_reply_breaks_a_row_of_the_leader_give_no_point()
    {
        Model model = Chain(Sites, seed: 1);
        Level second = model.AddFollower("second");
        Variable x = model.Leader.AddInteger("x", 0, 1), y = second.AddVariable("y", 0, 1);
        second.AddRow(y >= x - (0.1 * model.Variables[0]));
        second.Minimize(1 * y);
        model.Leader.AddRow(y >= 0.5);

        Assert.Null(HeuristicObjective(model));
        Assert.Equal(Status.Optimal, Solver.Solve(model, OneThread).Status);
    }

    [Fact]
    public void Rows_that_push_each_other_for_ever_end_the_dive()
    {
        Model model = Chain(Sites, seed: 1);
        Variable a = model.Leader.AddInteger("a", 0, 1e12), b = model.Leader.AddInteger("b", 0, 1e12);
        model.Leader.AddRow(a >= b + 1 + model.Variables[0]);
        model.Leader.AddRow(b >= a + 1);

        Assert.Null(HeuristicObjective(model));
    }

    private static double? HeuristicObjective(Model model, Relaxation relax = Relaxation.None)
    {
        var problem = Problem.Presolved(model, relax, gap: 0, Usual);
        new FixAndPropagate(problem.Program, problem.Incumbent, Usual).RunOnce();
        return problem.Objective;
    }

    // A quadratic assignment: the leader picks a permutation, and the follower's rows force y = x x'. Its LP is very degenerate.
    private static Model Assignment(int size)
    {
        var model = new Model();
        Level follower = model.AddFollower();
        int[] range = [.. Enumerable.Range(0, size)];
        (int Row, int Column)[] cells = [.. from row in range from column in range select (row, column)];
        var x = cells.ToDictionary(cell => cell, cell => model.Leader.AddInteger($"x{cell.Row}{cell.Column}", 0, 1));
        var pairs = from a in cells from b in cells where a.Row < b.Row && a.Column != b.Column select (a, b);
        Dictionary<((int, int), (int, int)), Variable> y = [];
        foreach (var (a, b) in pairs)
        {
            y[(a, b)] = y[(b, a)] = follower.AddVariable($"y{y.Count}", 0, 1);
        }

        foreach (var line in cells.GroupBy(cell => cell.Row).Concat(cells.GroupBy(cell => cell.Column)))
        {
            model.Leader.AddRow(Expression.Sum(line.Select(cell => 1 * x[cell])) == 1);
            foreach (var cell in cells.Except(line))
            {
                var products = from other in line where y.ContainsKey((cell, other)) select 1 * y[(cell, other)];
                follower.AddRow(Expression.Sum(products) == x[cell]);
            }
        }

        var random = new SplitMix(1);
        model.Leader.Minimize(Expression.Sum(y.Values.Select(variable => random.NextDouble() * variable)));
        follower.Maximize(Expression.Sum(y.Values.Select(variable => 1 * variable)));
        return model;
    }

    // The leader opens up to half of the sites, and the follower serves what each and its neighbour leave of a demand.
    private static Model Chain(int size, int seed)
    {
        var random = new SplitMix(seed);
        var model = new Model();
        Level follower = model.AddFollower();
        Variable[] x = [.. Enumerable.Range(0, size).Select(site => model.Leader.AddInteger($"x{site}", 0, 1))];
        Variable[] y = [.. Enumerable.Range(0, size).Select(site => follower.AddVariable($"y{site}", 0, 1))];
        model.Leader.AddRow(Expression.Sum(x.Select(site => 1 * site)) <= size / 2);
        for (int site = 0; site < size; site++)
        {
            follower.AddRow(y[site] + x[site] + x[(site + 1) % size] >= 1);
        }

        model.Leader.Minimize(Expression.Sum(x.Concat(y).Select(variable => (0.1 + random.NextDouble()) * variable)));
        follower.Minimize(Expression.Sum(y.Select(variable => 1 * variable)));
        return model;
    }
}
