using System.Globalization;
using Bilevel.Modeling;

namespace Bilevel.Verification;

/// <summary>
/// Checks a claimed point against the model as the user stated it. Each check returns the first fault in words, or null.
/// <para>
/// A row's error is judged against the sum of its terms' magnitudes, so the verdict does not depend on units.
/// </para>
/// </summary>
/// <param name="model">The untouched model.</param>
/// <param name="relax">Whose integrality is dropped.</param>
/// <param name="margin">What counts as zero.</param>
/// <param name="deadline">For solving the followers again.</param>
internal sealed class Verifier(Model model, Relaxation relax, ErrorMargin margin, Deadline deadline)
{
    /// <summary>False for points that come without duals.</summary>
    public bool ChecksDuals { get; init; } = true;

    private ILookup<Level, Variable> References =>
        field ??= Potentials.Of(model).ToLookup(own => own.Reference.Level, own => own.Reference);

    /// <summary>Everything: bounds, integrality, rows, the followers' replies and their duals.</summary>
    public string? Check(Point point) => CheckIntegrality(point) ?? CheckContinuous(point) ?? model.Followers
        .Where(follower => follower.IsIntegerUnder(relax))
        .Select(follower => new IntegerFollowerCheck(follower, relax, margin).CheckReply(point, deadline))
        .FirstOrDefault(fault => fault is not null);

    /// <summary>
    /// That point + t * ray is feasible for all t &gt;= 0 and improves without end.
    /// <para>
    /// A pair's product, and with it any reducible product, is a polynomial of degree two in t, so three points decide it.
    /// What remains is linear in t and is checked by its slope: bounds, rows, and the signs of multipliers, which may only
    /// grow on sides that bind. The ray is rational, so some multiple of it is whole.
    /// </para>
    /// </summary>
    public string? CheckRay(Point point, Point ray)
    {
        // The step is long enough for the ray to show beside the point's own values.
        double step = Math.Max(1, Largest(point) / Largest(ray));
        Point[] line = [point, Along(point, ray, step), Along(point, ray, 2 * step)];
        string? fault = Check(point) ?? CheckContinuous(line[1]) ?? CheckContinuous(line[2]);
        foreach (Variable variable in model.Variables)
        {
            double rate = ray.Values[variable.Index];
            fault ??= Escapes(rate, variable.Lower, variable.Upper) ? $"The ray leaves the bounds of '{variable.Name}'." : null;
        }

        foreach (Row row in model.Rows)
        {
            fault ??= Escapes(Slope(row.Body, margin), row.Lower, row.Upper) ? $"The ray leaves row '{row.Name}'." : null;
        }

        fault ??= CheckIntegerReplies(ray);
        foreach (Level follower in model.Followers.Where(follower => !follower.IsIntegerUnder(relax)))
        {
            fault ??= new FollowerCheck(follower, line[1], margin, ray).CheckDuals(ray.Duals);
        }

        // Between penalties that cancel, a true slope can be far less than the error margin of a row.
        double slope = model.Leader.Sign * Slope(model.Leader.ObjectiveTerms, new(Tolerance.Rounding, 0));
        return fault ?? (slope < 0 ? null : "The ray does not improve the objective.");

        static bool Escapes(double slope, double lower, double upper) =>
            (slope < 0 && double.IsFinite(lower)) || (slope > 0 && double.IsFinite(upper));

        double Slope(Polynomial terms, ErrorMargin error)
        {
            var (change, magnitude) = ray.Measure(new(0, terms.Linear, []));
            foreach (Term term in terms.Products)
            {
                var (a, b) = (term.First, term.Second);
                double part = term.Coefficient.Value * ((line[1][a] * line[1][b]) - (point[a] * point[b])) / step;
                (change, magnitude) = (change + part, magnitude + Math.Abs(part));
            }

            return error.Clean(change, magnitude);
        }
    }

    /// <summary>That the replies of the integer followers stay optimal along a ray.</summary>
    public string? CheckIntegerReplies(Point ray) => model.Followers
        .Where(follower => follower.IsIntegerUnder(relax))
        .Select(follower => new IntegerFollowerCheck(follower, relax, margin).CheckRay(ray))
        .FirstOrDefault(fault => fault is not null);

    private string? CheckIntegrality(Point point)
    {
        foreach (Variable variable in model.Variables)
        {
            double value = point.Values[variable.Index];
            if (variable.IsIntegerUnder(relax) && Math.Abs(value - Math.Round(value)) > margin.Relative)
            {
                return $"Variable '{variable.Name}' is {Text(value)}, which is no whole number.";
            }
        }

        return null;
    }

    private string? CheckBounds(Point point)
    {
        foreach (Variable variable in model.Variables)
        {
            double value = point.Values[variable.Index];
            if (Violation(value, Math.Abs(value), variable.Lower, variable.Upper) is string fault)
            {
                return $"Variable '{variable.Name}' {fault}.";
            }
        }

        return null;
    }

    private string? CheckRows(Point point)
    {
        foreach (Row row in model.Rows)
        {
            var (value, magnitude) = point.Measure(row.Body);
            if (Violation(value, magnitude, row.Lower, row.Upper) is string fault)
            {
                return $"Row '{row.Name}' of {(row.Level.IsLeader ? "the leader" : $"follower '{row.Level.Name}'")} {fault}.";
            }
        }

        return null;
    }

    internal static string Text(double value) => value.ToString("G10", CultureInfo.InvariantCulture);

    private static double Largest(Point point) => point.Values.Concat(point.Duals).Max(Math.Abs);

    private static Point Along(Point point, Point ray, double length)
    {
        return new(Move(point.Values, ray.Values), Move(point.Duals, ray.Duals));

        double[] Move(double[] from, double[] direction) => [.. from.Zip(direction, (value, slope) => value + (length * slope))];
    }

    private string? CheckContinuous(Point point)
    {
        string? fault = CheckBounds(point) ?? CheckRows(point);
        foreach (Level level in model.Followers.TakeWhile(_ => fault is null).Where(level => !level.IsIntegerUnder(relax)))
        {
            var follower = new FollowerCheck(level, point, margin);
            fault = (ChecksDuals ? follower.CheckDuals(point.Duals) : null) ?? follower.CheckReply(References[level], deadline);
        }

        return fault;
    }

    private string? Violation(double value, double magnitude, double lower, double upper) =>
        !double.IsFinite(value) ? $"is {Text(value)}"
        : margin.Clean(value - lower, magnitude) < 0 ? $"is {Text(value)}, below its lower bound {Text(lower)}"
        : margin.Clean(value - upper, magnitude) > 0 ? $"is {Text(value)}, above its upper bound {Text(upper)}"
        : null;
}
