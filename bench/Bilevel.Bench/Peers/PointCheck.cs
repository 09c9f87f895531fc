using Bilevel.Bench.Peers.Solvers;
using Bilevel.Modeling;
using Bilevel.Reformulation;

namespace Bilevel.Bench.Peers;

/// <summary>Holds any solver's point against a linear model: bounds, rows, objective, and each follower solved again.</summary>
internal static class PointCheck
{
    // Ten times the solvers' own feasibility tolerance, relative to the size of the terms.
    private const double Tolerance = 1e-5;

    // SCIP puts its infinity into the points of unbounded models, and HiGHS takes no such number.
    private const double Huge = 1e15;

    /// <summary>What is wrong with the answer's point, or null if nothing is.</summary>
    public static string? Fault(Model model, Relaxation relax, Answer answer)
    {
        if (answer.Values is not { } values)
        {
            return answer.Objective is not null || answer.Status == Status.Optimal ? "it gives no point" : null;
        }

        Point point = new([.. model.Variables.Select(variable => values.GetValueOrDefault(variable.Name, double.NaN))], []);
        return model.Variables.FirstOrDefault(variable => !IsAllowed(variable, point.Values[variable.Index], relax)) is { } column
                ? $"{column} is out of bounds or not whole"
            : model.Rows.FirstOrDefault(row => !IsWithin(point.Measure(row.Body), row.Lower, row.Upper)) is { } violated
                ? $"row {violated} is violated"
            : answer.Objective is double claimed && !IsWithin(point.Measure(model.Leader.ObjectiveTerms), claimed, claimed)
                ? "the objective is not that of the point"
            : model.Followers.FirstOrDefault(follower => !IsOptimal(follower, point, relax)) is { } unhappy
                ? $"the reply of '{unhappy}' is not optimal"
            : null;
    }

    /// <summary>The same for a point of the model's single-level form, whose pairs stand for the followers.</summary>
    public static string? SingleLevelFault(Model model, Relaxation relax, Answer answer)
    {
        SingleLevelModel form = Peer.SingleLevel(model, relax);
        return Fault(form.Model, Relaxation.None, answer)
            ?? (answer.Values is { } at && form.Pairs.Any(pair => !IsOneZero(at[pair.Item1.Name], at[pair.Item2.Name]))
                ? "a pair is not complementary"
                : null);
    }

    private static bool IsOneZero(double a, double b) =>
        IsWithin((Math.MinMagnitude(a, b), Math.Abs(Math.MaxMagnitude(a, b))), 0, 0);

    private static bool IsAllowed(Variable variable, double value, Relaxation relax) =>
        Math.Abs(value) < Huge
        && IsWithin((value, Math.Abs(value)), variable.Lower, variable.Upper)
        && (!variable.IsIntegerUnder(relax) || Math.Abs(value - Math.Round(value)) <= Tolerance);

    private static bool IsWithin((double Value, double Magnitude) sum, double lower, double upper) =>
        Math.Max(lower - sum.Value, sum.Value - upper) <= Tolerance * Math.Max(1, sum.Magnitude);

    // Rows are widened to hold the point, since a violation within tolerance could leave the follower with no reply at all.
    private static bool IsOptimal(Level follower, Point point, Relaxation relax)
    {
        MixedProgram reply = new();
        foreach (var (variable, value) in follower.Model.Variables.Zip(point.Values))
        {
            bool isOwn = variable.Level == follower;
            var (lower, upper) = isOwn ? (Math.Min(variable.Lower, value), Math.Max(variable.Upper, value)) : (value, value);
            reply.AddColumn(lower, upper, isOwn && variable.IsIntegerUnder(relax));
        }

        foreach (Row row in follower.Rows)
        {
            double activity = point.Evaluate(row.Body);
            reply.AddRow(Math.Min(row.Lower, activity), MixedProgram.Entries(row.Body), Math.Max(row.Upper, activity));
        }

        using Highs highs = new(reply);
        double best = highs.Minimum(MixedProgram.Entries(follower.ObjectiveTerms, follower.Sign), seconds: 60);
        var (achieved, magnitude) = point.Measure(follower.ObjectiveTerms with { Constant = 0 });
        return IsWithin((follower.Sign * achieved, magnitude), double.NegativeInfinity, best);
    }
}
