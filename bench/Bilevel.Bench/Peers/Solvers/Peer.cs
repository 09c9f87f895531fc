using System.Diagnostics;
using System.Runtime.InteropServices;
using Bilevel.Numerics;
using Bilevel.Reformulation;
using static Bilevel.Bench.Peers.Solvers.MixedProgram;

namespace Bilevel.Bench.Peers.Solvers;

/// <summary>
/// Solves a model with another solver. The clock covers the bounding LPs, reading the single-level program from a file that the
/// solver has written, and solving; its library's loading is timed apart. Both leave out deriving the optimality conditions,
/// writing that file and compiling this code, none of which is that solver's doing.
/// </summary>
internal static class Peer
{
    // The share of the limit after which the bounding LPs are given up, and the inequality with them.
    private const double BoundingShare = 0.5;

    public static Answer Solve(Contender peer, Instance instance, double limit)
    {
        Stopwatch clock = Stopwatch.StartNew();
        NativeLibrary.Load(peer == Contender.HighsBigM ? Highs.Library : Scip.Library, typeof(Peer).Assembly, null);
        double startUp = clock.Elapsed.TotalSeconds;
        Solve(peer, WarmUpModel(), Relaxation.None, instance.BigM, limit, Instance.DefaultGap);
        Answer answer = Solve(peer, instance.Read(), instance.Relax, instance.BigM, limit, instance.Gap ?? Instance.DefaultGap);
        return answer with { StartUp = startUp, FirstPoint = startUp + answer.FirstPoint };
    }

    /// <summary>
    /// A model with duals or products is solved in its <see cref="SingleLevel"/> form, whose point is returned.
    /// </summary>
    public static Answer Solve(Contender peer, Model model, Relaxation relax, double bigM, double limit, double gap)
    {
        Kkt? kkt = Kkt.Covers(model) ? new(model, relax, splitsEquations: peer == Contender.ScipPrimalDual) : null;
        SingleLevelModel? form = kkt is null && !Restatement.IsNeeded(model) ? SingleLevel(model, relax) : null;
        MixedProgram program = kkt?.Program ?? (form is null ? new ExtendedKkt(model).Program : Of(form));
        program = peer == Contender.HighsBigM ? program.WithBigM(bigM, usesRanges: form is not null) : program;
        model = form?.Model ?? model;

        // We divide a gap by the larger of its ends, and the peers may divide by the smaller.
        gap /= 1 - gap;
        double? firstPoint = null;
        Stopwatch clock = Stopwatch.StartNew();
        if (peer == Contender.ScipPrimalDual && kkt is not null)
        {
            using Highs relaxation = new(OnVariablesOf(model, Relaxation.All).With(model.Rows));
            kkt.AddPrimalDualInequalities(side => relaxation.Minimum(side, (BoundingShare * limit) - clock.Elapsed.TotalSeconds));
        }

        clock.Stop();
        string path = Path.Join(Path.GetTempPath(), $"bilevel-peer-{Guid.NewGuid():N}.mps");
        Action<MixedProgram, string> write = peer == Contender.HighsBigM ? Highs.Write : Scip.Write;
        write(program, path);
        clock.Start();
        var (status, point, bound) = peer == Contender.HighsBigM
            ? SolveBigM(new(program, path), gap, SecondsLeft(), () => OnPoint(secondsAgo: 0), givesBound: form is not null)
            : Scip.Solve(path, program.Columns.Count, gap, SecondsLeft, OnPoint);
        double seconds = clock.Elapsed.TotalSeconds;
        File.Delete(path);
        return new(
            status,
            point is null || status == Status.Unbounded ? null : model.Leader.Sign * program.ObjectiveAt(point),
            double.IsFinite(bound) ? model.Leader.Sign * bound : null,
            seconds,
            point is null ? null : model.Variables.ToDictionary(variable => variable.Name, variable => point[variable.Index]))
        {
            FirstPoint = point is null ? null : firstPoint ?? seconds,
        };

        double SecondsLeft() => Math.Max(0, limit - clock.Elapsed.TotalSeconds);

        void OnPoint(double secondsAgo) => firstPoint ??= clock.Elapsed.TotalSeconds - secondsAgo;
    }

    /// <summary>The form that <c>bilevel convert --sos1</c> writes.</summary>
    public static SingleLevelModel SingleLevel(Model model, Relaxation relax) =>
        new(model, new KktSystem(model, relax, presolve: false, Deadline.Never));

    // M may have cut off the optimum, so the bound proves nothing about the model. The judge decides what an end is worth.
    private static Outcome SolveBigM(Highs loaded, double gap, double limit, Action onPoint, bool givesBound)
    {
        using Highs highs = loaded;
        var (isFinished, point, bound) = highs.Solve(gap, limit, onPoint);
        Status status = !isFinished ? Status.Limit : point is null ? Status.Infeasible : Status.Optimal;
        return new(status, point, givesBound ? bound : -Infinity);
    }

    private static Model WarmUpModel()
    {
        Model model = new();
        Level follower = model.AddFollower();
        Variable x = model.Leader.AddVariable("x", 0, 1), y = follower.AddVariable("y", 0);
        follower.AddRow(x + y <= 2);
        follower.Maximize(y);
        model.Leader.Minimize(y);
        return model;
    }
}
