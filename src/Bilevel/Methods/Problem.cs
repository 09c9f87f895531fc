using Bilevel.Lp;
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

    /// <summary>Whether a tree's node solves a large program, while the followers' replies fall into parts.</summary>
    public bool HasCheapReplies =>
        Array.Exists(Program.Blocks, block => Engines.IsLarge(block.Program)) && Levels.Parts.Length > 1;

    public Judge Judge { get; }

    public Incumbent Incumbent { get; }

    /// <summary>The best that any search had proved when the last turn ended, in the program's units.</summary>
    public double Bound { get; set; } = double.NegativeInfinity;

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

    /// <summary>
    /// Offers a point of the model with its value in the program's units, or with a ray that improves without end.
    /// </summary>
    public void Offer(Point point, double value, Point? ray = null) =>
        Incumbent.Offer(Kkt.FromPoint(point), value, ray is null ? null : Kkt.FromPoint(ray));

    /// <summary>Offers a point of the model at the value that the leader's objective has there.</summary>
    public void Offer(Point point) =>
        Offer(point, Model.Leader.Sign * point.Evaluate(Model.Leader.ObjectiveTerms) / Program.Unit);

    /// <summary>The answer with the best point that the judge has accepted, and a bound in the program's units.</summary>
    public Answer AnswerWith(Status status, double bound) =>
        new(status, Judge.Best is Point best ? new(Model, best, Relax) : null, InModelTerms(bound));

    /// <summary>Offers the best point that a short search finds with some columns fixed, which are given by quantity.</summary>
    public Status Complete(Dictionary<int, double> fixings, Deadline deadline)
    {
        if (Program.Fixing(fixings) is not ComplementarityProgram rest)
        {
            return Status.Infeasible;
        }

        TreeSettings settings = TreeSettings.Completion;
        settings = settings with { IterationLimit = settings.IterationLimit + Program.Pairs.Length };
        Limits limits = Limits with { Deadline = deadline };

        // The replies to a rounded plan may just miss what the plan was meant for, and then all pairs are searched after all.
        Status status =
            Program.IntegerFollowers.Length == 0 && ReplyPoints.Restrict(this, fixings, limits) is ComplementarityProgram replied
            ? new TreeSearch(replied, Incumbent, limits, settings).Run()
            : Status.Unproven;
        return status is Status.Infeasible or Status.Unproven ? new TreeSearch(rest, Incumbent, limits, settings).Run() : status;
    }
}
