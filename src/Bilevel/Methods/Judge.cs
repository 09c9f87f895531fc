using Bilevel.Modeling;
using Bilevel.Reformulation;
using Bilevel.Search;
using Bilevel.Verification;

namespace Bilevel.Methods;

/// <summary>Stands between the search and the user: a point gets through only if it verifies against the model.</summary>
internal sealed class Judge(Model model, KktSystem kkt, Verifier verifier) : IPointJudge
{
    public Point? Best { get; private set; }

    /// <summary>Why the last point that was turned down failed.</summary>
    public string? LastFault { get; private set; }

    /// <summary>Why a ray was turned down that an integer follower's replies cannot be traced along, if one was.</summary>
    public string? UntraceableRay { get; private set; }

    public bool Accept(double[] point, double objective, double error)
    {
        Point candidate = kkt.ToPoint(point);
        var (evaluated, magnitude) = candidate.Measure(model.Leader.ObjectiveTerms);

        // Huge terms that cancel leave nothing of the objective in the rounded values, but the search has it exactly.
        bool isBlurred = Tolerance.Rounding * magnitude > error;
        candidate = candidate with { Objective = isBlurred ? (model.Leader.Sign * objective) + 0.0 : evaluated };
        return Record(candidate, CheckObjective(candidate, point, objective, error) ?? verifier.Check(candidate));
    }

    public bool AcceptRay(double[] point, double[] ray)
    {
        var (candidate, direction) = (kkt.ToPoint(point), kkt.ToPoint(ray));
        string? untraceable = verifier.CheckIntegerReplies(direction);
        UntraceableRay = untraceable ?? UntraceableRay;
        return Record(candidate, untraceable ?? verifier.CheckRay(candidate, direction));
    }

    // The search prunes by the linear objective, so that must be what the products really come to.
    private string? CheckObjective(Point candidate, double[] point, double claimed, double error)
    {
        var (objective, magnitude) = candidate.Measure(model.Leader.ObjectiveTerms);
        foreach (Entry entry in kkt.Objective.Entries)
        {
            magnitude += Math.Abs(entry.Value * point[entry.Column]);
        }

        return (ErrorMargin.Strict with { Absolute = error }).Clean((model.Leader.Sign * objective) - claimed, magnitude) == 0
            ? null
            : $"The objective is {Verifier.Text(objective)}, not {Verifier.Text(model.Leader.Sign * claimed)}.";
    }

    private bool Record(Point candidate, string? fault)
    {
        (Best, LastFault) = fault is null ? (candidate, LastFault) : (Best, fault);
        return fault is null;
    }
}
