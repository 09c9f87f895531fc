using Bilevel.Api;

namespace Bilevel.Tests.Proofs;

public class LimitTests : Certifying
{
    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    public void Time_limit_ends_search_and_proof_with_a_point_and_a_bound_proved(int threads)
    {
        // The time runs out at the first point, whatever the machine's speed.
        Model model = Endless();
        var clock = new ManualClock();
        Result result = SolveBy(clock, model, threads, progress => progress.Objective is not null);
        Assert.Equal((Status.Limit, true), (result.Status, result.IsCertified));
        Assert.InRange(result.Bound.Value, 130_001, 130_002);
        Assert.Contains("only the root's", result.Explanation);
        Assert.Contains("better than", Check.Certificate(model, Certificate).Message);
    }

    [Fact]
    public void Proof_that_outlasts_the_time_limit_is_not_called_optimal()
    {
        Model model = RandomFamily.OfCase(2, 1);
        double optimum = Solver.Solve(model).Objective.Value;
        Result result = SolveBy(new(), model, 1, progress => progress.Objective < optimum + 1e-7);
        Assert.Equal((Status.Limit, true), (result.Status, result.IsCertified));
        Assert.Equal(optimum, result.Objective.Value, 1e-7);
        Assert.InRange(result.Bound.Value, 0, optimum - 1e-3);
        Assert.True(Check.Certificate(model, Certificate).IsAccepted);
    }

    [Fact]
    public void Multipliers_beyond_the_memory_limit_leave_the_roots_bound()
    {
        Model model = RandomFamily.OfCase(2, 1);
        Result result = new Session(model, Exactly, new(Deadline.Never, Bytes: 120_000)).Run();
        Assert.Equal((Status.Limit, true), (result.Status, result.IsCertified));
        Assert.Contains("did not fit into the memory limit", result.Explanation);
        Assert.True(Check.Certificate(model, Certificate).IsAccepted);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    public void Full_log_stops_the_search_and_its_point_and_bound_are_proved(int threads)
    {
        Model model = Endless();
        Result result = new Session(model, Exactly with { Threads = threads }, new(Deadline.Never, Bytes: 1 << 19)).Run();

        Assert.Equal((Status.Limit, true), (result.Status, result.IsCertified));
        Assert.Contains("memory limit", result.Explanation);
        Assert.InRange(result.Bound.Value, 130_001, 130_002);
        Assert.Contains(
            $"objective {result.ExactObjective}, and none is better than", Check.Certificate(model, Certificate).Message);
    }

    [Fact]
    public void Limit_before_any_bound_writes_nothing()
    {
        Result result = Solver.Solve(Endless(), Exactly with { TimeLimit = TimeSpan.Zero });
        Assert.Equal((Status.Limit, false, false), (result.Status, result.IsCertified, File.Exists(Certificate)));
    }

    [Fact]
    public void Interruption_keeps_the_point_and_leaves_the_old_file()
    {
        File.WriteAllText(Certificate, "old");
        using var source = new CancellationTokenSource();
        Result result = Solver.Solve(Repository.Example("bard1"), Exactly with { OnProgress = CancelAtPoint }, source.Token);

        Assert.Equal((Status.Limit, false, "old"), (result.Status, result.IsCertified, File.ReadAllText(Certificate)));
        Assert.NotNull(result.Solution);
        Assert.Contains("abandoned", result.Explanation);

        void CancelAtPoint(Progress progress)
        {
            if (progress.Objective is not null)
            {
                source.Cancel();
            }
        }
    }

    [Fact]
    public void File_that_cannot_be_written_keeps_the_point_but_is_not_called_proved()
    {
        DirectoryInfo folder = Directory.CreateDirectory(PathOf("going"));
        Result result =
            Solver.Solve(Repository.Example("bard1"), new() { Certificate = PathOf("going/proof.cert"), OnProgress = Remove });

        Assert.Equal((Status.Unproven, false), (result.Status, result.IsCertified));
        Assert.Equal(-26, result.Objective.Value, 1e-6);
        Assert.Contains("No certificate could be written", result.Explanation);

        void Remove(Progress progress)
        {
            if (Directory.Exists(folder.FullName))
            {
                folder.Delete();
            }
        }
    }

    [Fact]
    public void Products_that_cancel_only_up_to_rounding_get_no_certificate()
    {
        Model model = Blp("""
            leader
              var t in [0, 5]
              maximize t * a + 1.0000000000000001 t * b
            follower
              var a, b, c >= 0
              minimize t * a + t * b + 4 c
              a + b + c = 1
            """);
        Result result = Solver.Solve(model, Exactly);

        Assert.Equal((Status.Unproven, false), (result.Status, File.Exists(Certificate)));
        Assert.Contains("only up to rounding", result.Explanation);
    }

    private Result SolveBy(ManualClock clock, Model model, int threads, Predicate<Progress> isTimeUp)
    {
        TimeSpan limit = TimeSpan.FromMinutes(1);
        SolveOptions options =
            Exactly with { Threads = threads, OnProgress = progress => clock.Now = isTimeUp(progress) ? limit : clock.Now };
        return new Session(model, options, new(new(limit, CancellationToken.None, clock), 1 << 28)).Run();
    }
}
