using Bilevel.Modeling;
using Bilevel.Reformulation;
using Bilevel.Search;
using Bilevel.Verification;

namespace Bilevel.Methods;

/// <summary>A model in the form that is searched, with its best point and its limits: all that a method starts from.</summary>
internal sealed class Problem
{
    /// <param name="model">The model.</param>
    /// <param name="relax">Whose integrality is dropped.</param>
    /// <param name="kkt">The model as one level.</param>
    /// <param name="gap">The relative gap at which a point counts as optimal.</param>
    /// <param name="limits">For the whole solve.</param>
    public Problem(Model model, Relaxation relax, KktSystem kkt, double gap, Limits limits)
    {
        (Model, Relax, Kkt, Gap, Limits) = (model, relax, kkt, gap, limits);
        Program = new(kkt, limits.Deadline);
        Judge = new(model, kkt, new(model, relax, ErrorMargin.Strict, limits.Deadline));
        Incumbent = new(Program, gap, Judge);
    }

    public Model Model { get; }

    public Relaxation Relax { get; }

    public KktSystem Kkt { get; }

    public double Gap { get; }

    public Limits Limits { get; }

    public ComplementarityProgram Program { get; }

    public Levels Levels => field ??= new(Kkt, Limits.Deadline);

    public Judge Judge { get; }

    public Incumbent Incumbent { get; }

    /// <summary>The best point's objective in the leader's own sense; null without one, and for an unbounded model.</summary>
    public double? Objective => Incumbent.IsUnbounded ? null : Judge.Best?.Objective;

    /// <summary>The problem as the default method wants it.</summary>
    public static Problem Presolved(Model model, Relaxation relax, double gap, Limits limits) =>
        new(model, relax, new(model, relax, presolve: true, limits.Deadline), gap, limits);

    /// <summary>A bound in the leader's own sense, for one in the program's units; null if it is infinite.</summary>
    public double? InModelTerms(double bound) => Math.Min(bound, Incumbent.Value) switch
    {
        double least when !double.IsFinite(least) => null,
        double least when Incumbent.IsReachedBy(least) => Objective,
        double least => (Model.Leader.Sign * Program.Unscale(least)) + 0.0,
    };

    /// <summary>The answer with the best point that the judge has accepted, and a bound in the program's units.</summary>
    public Answer AnswerWith(Status status, double bound) =>
        new(status, Judge.Best is Point best ? new(Model, best) : null, InModelTerms(bound));

    /// <summary>Offers a plan with the optimal replies that an oracle has to it, if that looks better than the best point.</summary>
    public void OfferReplies(FollowerOracle oracle, double[] plan)
    {
        // A tolerance on the multipliers would let a follower take the dearer of two nearly equal replies.
        if (Measure() is not null && oracle.Settle(reply => reply.HasTiedValues) is null && Measure() is var (point, value))
        {
            Incumbent.Offer(point, value, ray: null);
        }

        (double[] Point, double Value)? Measure()
        {
            double[] point = oracle.Point(plan);
            var (objective, size) = Kkt.ToPoint(point).Measure(Model.Leader.ObjectiveTerms);
            double value = Model.Leader.Sign * objective / Program.Unit;
            bool isSharp = Tolerance.Zero * size / Program.Unit <= (Tolerance.Objective * Math.Abs(value)) + Program.Resolution;
            return isSharp && value < Incumbent.Value ? (point, value) : null;
        }
    }

    /// <summary>Offers the best point that a short search finds with some columns fixed, which are given by quantity.</summary>
    public Status Complete(Dictionary<int, double> fixings, Deadline deadline)
    {
        if (Program.Fixing(fixings) is not ComplementarityProgram rest)
        {
            return Status.Infeasible;
        }

        TreeSettings settings = TreeSettings.Completion;
        settings = settings with { IterationLimit = settings.IterationLimit + Program.Pairs.Length };
        return new TreeSearch(rest, Incumbent, Limits with { Deadline = deadline }, settings).Run();
    }
}
