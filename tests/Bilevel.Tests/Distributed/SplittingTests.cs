using Bilevel.Distributed;
using Bilevel.Tests.Formats;
using Bilevel.Tests.Oracle;
using static Bilevel.Tests.Oracle.Agreement;

namespace Bilevel.Tests.Distributed;

public class SplittingTests : Scratch
{
    private int partsSearched;

    [Fact]
    public void Merged_parts_match_the_enumeration()
    {
        ForSeeds(150, seed =>
        {
            Model model = seed % 3 == 0 ? RandomModels.WithDuals(seed) : RandomModels.Small(seed);
            return SplitAndCompare(model, Enumeration.Solve(model), seed);
        });
        Assert.True(partsSearched > 50, $"Only {partsSearched} parts were searched.");
    }

    [Fact]
    public void Merged_parts_of_markets_match_the_enumeration() => ForSeeds(30, seed =>
    {
        var (model, answer) = RandomMarkets.Solved(seed);
        return SplitAndCompare(model, answer, seed);
    });

    [Theory]
    [MemberData(nameof(Traps.Names), MemberType = typeof(Traps))]
    public void Trap_gets_its_right_answer_in_parts(string name)
    {
        var (model, answer) = Traps.Named(name);
        Assert.Null(SplitAndCompare(model, answer, seed: 1));
    }

    [Fact]
    public void Parts_of_another_model_or_gap_are_refused()
    {
        SplitSolver.Split(Repository.Example("bard1"), Folder, 4);
        Assert.Equal(Status.Optimal, SplitSolver.Merge(Repository.Example("bard1"), Folder).Status);
        AssertRefused(null, "another model", () => SplitSolver.Merge(Repository.Example("bard2"), Folder));
        AssertRefused(
            null, "another model", () => SplitSolver.Split(Repository.Example("bard1"), Folder, 4, new() { Gap = 0.1 }));
        AssertRefused(null, "missing or damaged", () => SplitSolver.Merge(Repository.Example("bard1"), PathOf("nowhere")));
    }

    [Fact]
    public void Point_that_was_tampered_with_is_not_merged()
    {
        Model model = Repository.Example("example");
        SplitSolver.Split(model, Folder, 4);
        string point = Assert.Single(Directory.GetFiles(Assert.Single(Directory.GetDirectories(Folder, "points-*"))));
        File.WriteAllText(point, File.ReadAllText(point).Replace("[1,", "[0.5,"));
        Result result = SplitSolver.Merge(model, Folder);
        Assert.Equal(Status.Unproven, result.Status);
        Assert.Null(result.Solution);
    }

    [Fact]
    public void Stopped_or_damaged_part_is_open_again()
    {
        Model model = Repository.Example("bard1");
        int[] parts = SplitSolver.Open(model, Folder, OneThread, default).Split(1, iterationsBefore: 0);
        using var stop = new CancellationTokenSource();
        SplitSolver.Search(model, Folder, parts.Select(Stop), OneThread, stop.Token);
        Assert.Equal([0], SplitSolver.Split(model, Folder, 1));

        SplitSolver.Search(model, Folder, parts);
        Assert.Empty(SplitSolver.Split(model, Folder, 1));
        File.WriteAllText(
            Assert.Single(Directory.GetFiles(Folder, "0.json", SearchOption.AllDirectories)), "{\"isFinished\":true}");
        Assert.Equal(Status.Limit, SplitSolver.Merge(model, Folder).Status);

        int Stop(int part)
        {
            stop.Cancel();
            return part;
        }
    }

    [Theory]
    [InlineData(1, 1)]
    [InlineData(4, 1)]
    [InlineData(5, 2)]
    public void Branches_that_were_handed_over_count_until_they_are_searched(int seed, int threads)
    {
        var (model, options) = (RandomFamily.OfCase(3, seed), new SolveOptions { Threads = threads });
        double optimum = Solver.Solve(model, OneThread).Objective!.Value;
        int[] parts = SplitSolver.Open(model, Folder, options, default).Split(1, iterationsBefore: 0);
        string outcomes = Assert.Single(Directory.GetDirectories(Folder, "parts-*"));
        File.WriteAllText(Path.Join(outcomes, "wanted"), "");

        // The task is lost just after its own part, and with it the queue.
        Assert.Throws<IOException>(() => SplitSolver.Open(model, Folder, options, default).Search(ThenFail(), new Hurried()));
        Assert.NotEmpty(Directory.GetFiles(Path.Join(outcomes, "waiting")));
        Directory.Delete(Path.Join(outcomes, "waiting"), recursive: true);
        Result early = SplitSolver.Merge(model, Folder);
        Assert.Equal(Status.Limit, early.Status);
        Assert.True(early.Bound <= optimum);
        Assert.Equal(parts, SplitSolver.Split(model, Folder, 1));

        Parallel.For(
            0, 3, task => SplitSolver.Open(model, Folder, options, default).Search(task == 0 ? parts : [], new Hurried()));
        Result merged = SplitSolver.Merge(model, Folder);
        Assert.Equal(Status.Optimal, merged.Status);
        Assert.Equal(optimum, merged.Objective!.Value, 2e-6 * optimum);

        IEnumerable<int> ThenFail()
        {
            yield return Assert.Single(parts);
            throw new IOException("The node is down.");
        }
    }

    [Fact]
    public void Task_that_died_is_not_waited_for()
    {
        Model model = Repository.Example("bard1");
        int[] parts = SplitSolver.Open(model, Folder, OneThread, default).Split(1, iterationsBefore: 0);
        string busy = Directory.CreateDirectory(Path.Join(Directory.GetDirectories(Folder, "parts-*")[0], "busy")).FullName;
        File.WriteAllText(Path.Join(busy, "dead"), "");
        SplitSolver.Open(model, Folder, OneThread, default).Search(parts, new Hurried());
        Assert.Empty(Directory.GetFiles(busy));
    }

    // Each part is searched in a session of its own, worst first, and every answer on the way must be true.
    private string? SplitAndCompare(Model model, ExactAnswer exact, int seed)
    {
        string folder = PathOf($"{seed}");
        var session = SplitSolver.Open(model, folder, OneThread, default);
        foreach (int part in session.Split(1 + (seed % 4), iterationsBefore: seed % 2).Reverse())
        {
            Result early = SplitSolver.Merge(model, folder);
            bool isBoundFalse = exact.Objective?.ToDouble() is double optimum
                && model.Leader.Sign * (early.Bound - optimum) > 1e-6 * (1 + Math.Abs(optimum));
            if (early.Status is not (Status.Limit or Status.Unbounded) || isBoundFalse
                || (exact.Status == Status.Unbounded && early.Bound is not null))
            {
                return $"expected {exact}, and with a part missing got {early.Status} with bound {early.Bound}";
            }

            SplitSolver.Search(model, folder, [part], OneThread);
            partsSearched++;
        }

        return Fault(exact, SplitSolver.Merge(model, folder));
    }

    // Every look at the clock is 10 ms later.
    private sealed class Hurried : Pace
    {
        private long looks;

        public override TimeSpan Now => TimeSpan.FromMilliseconds(10 * Interlocked.Increment(ref looks));

        public override void Wait(TimeSpan time) => Thread.Yield();
    }
}
