using Bilevel.Tests.Oracle;
using static Bilevel.Tests.Oracle.Agreement;

namespace Bilevel.Tests.Methods;

public class StoppingTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    public void Cancelling_at_any_better_point_keeps_it_with_a_true_bound(int threads) => ForSeeds(18, seed =>
    {
        Model model = MediumModels.Of(seed);
        using var stop = new CancellationTokenSource();
        int reports = 0;
        double? optimum = Solver.Solve(model, OneThread).Objective;
        Result result = Solver.Solve(model, new() { Threads = threads, OnProgress = CancelLater }, stop.Token);
        bool holds = optimum is null
            || (result.Status is Status.Limit or Status.Optimal && result.Bound <= optimum + 1e-5
                && optimum <= result.Objective + 1e-5);
        return holds ? null : $"{result.Status} with {result.Bound} to {result.Objective} around {optimum}";

        void CancelLater(Progress progress)
        {
            if (progress.Objective is not null && ++reports > seed % 4)
            {
                stop.Cancel();
            }
        }
    });

    [Fact]
    public void A_time_limit_is_a_limit_and_never_infeasible()
    {
        Result atOnce = Solver.Solve(MediumModels.Hard(), new() { TimeLimit = TimeSpan.Zero });
        Result later = Solver.Solve(MediumModels.Hard(), new() { TimeLimit = TimeSpan.FromSeconds(0.3) });

        Assert.Equal((Status.Limit, null), (atOnce.Status, atOnce.Solution));
        Assert.Equal((Status.Limit, "The time limit was reached."), (later.Status, later.Explanation));
    }

    [Fact]
    public void Progress_only_ever_closes_in_on_the_optimum()
    {
        List<Progress> reports = [];
        Result result = Solver.Solve(MediumModels.Of(2), OneThread with { OnProgress = reports.Add });

        Assert.Equal(result.Objective, reports[^1].Objective);
        Assert.All(reports, report => Assert.True(report.Bound <= result.Objective + 1e-9));
        Assert.All(reports.Zip(reports.Skip(1)), step => Assert.False(step.Second.Objective > step.First.Objective));
    }

    [Fact]
    public void An_exception_from_a_callback_reaches_the_caller_from_any_thread()
    {
        Assert.Throws<FormatException>(() => Solver.Solve(MediumModels.Hard(), new() { Threads = 3, OnProgress = ThrowLater }));

        static void ThrowLater(Progress report) => _ = report.Iterations < 200 ? 0 : throw new FormatException();
    }
}
