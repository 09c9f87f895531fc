using System.Globalization;
using System.Text;
using Bilevel.Proofs.Checking;

namespace Bilevel.Proofs;

/// <summary>What has been proved exactly, and its text as a certificate. Objectives are minimised.</summary>
internal sealed class Proof
{
    private readonly Conditions conditions;
    private readonly List<string> productLines;
    private readonly List<Step> steps;

    /// <param name="conditions">What the steps speak of.</param>
    /// <param name="productLines">The lines that gave its market expressions their forms.</param>
    /// <param name="incumbent">The point and the ray.</param>
    /// <param name="steps">The cuts in order, the one without premises last; none if no bound was sought.</param>
    public Proof(Conditions conditions, List<string> productLines, ExactIncumbent incumbent, List<Step> steps)
    {
        (this.conditions, this.productLines, Incumbent, this.steps) = (conditions, productLines, incumbent, steps);
        Bound = steps.Count == 0 ? Rational.NegativeInfinity : steps.Select(BoundOf).Aggregate(incumbent.Wanted, Rational.Min);
    }

    public ExactIncumbent Incumbent { get; }

    /// <summary>Infinity for an infeasible model, and minus infinity if no bound is proved.</summary>
    public Rational Bound { get; }

    public bool IsEmpty => Incumbent.Point is null && Bound == Rational.NegativeInfinity;

    /// <summary>The status, if the proof settles it.</summary>
    public Status? Status =>
        Incumbent.Ray is not null ? Bilevel.Status.Unbounded
        : Bound < Incumbent.WithinGap ? null
        : Incumbent.Point is null ? Bilevel.Status.Infeasible
        : Bilevel.Status.Optimal;

    private int Sign => conditions.Model.Leader.Sign;

    /// <summary>The point, rounded to doubles.</summary>
    public Solution? ToSolution()
    {
        if (Incumbent.Point is not Rational[] point)
        {
            return null;
        }

        Model model = conditions.Model;
        var duals = from row in model.Rows
                    let first = conditions.MultiplierOf(conditions.QuantityOfRow(row.Index))
                    select (row.Level.Sign * (point[first] + point[first + 1])).ToDouble();
        double[] values = [.. point.Take(model.Variables.Count).Select(value => value.ToDouble())];
        return new(model, new(values, [.. duals]) { Objective = (model.Leader.Sign * point[conditions.Objective]).ToDouble() });
    }

    /// <summary>Writes the certificate, and has the checker read each line on the way.</summary>
    /// <exception cref="RejectionException">The checker does not accept it.</exception>
    public void Write(TextWriter text, Relaxation relax, Deadline deadline)
    {
        var checker = new Checker(conditions.Model, relax, deadline.Cancellation);
        foreach (string line in Opening(relax).Concat(Bound == Rational.NegativeInfinity ? [] : Cuts()).Append("end"))
        {
            deadline.ThrowIfPassed();
            checker.Read(line);
            text.WriteLine(line);
        }
    }

    private static Rational BoundOf(Step step) => step.Reason switch
    {
        null => Rational.NegativeInfinity,
        Summing sum => sum.Bound,
        _ => Rational.PositiveInfinity,
    };

    private static string Line(params IEnumerable<object> words) =>
        string.Join(' ', words.Select(word => Convert.ToString(word, CultureInfo.InvariantCulture)));

    // These are most of a certificate.
    private static void AppendMultipliers(StringBuilder line, Summing sum)
    {
        line.Append(' ').Append(sum.Least.ToString());
        foreach (var (row, value) in sum.Multipliers)
        {
            line.Append(' ').Append(row).Append(' ');
            _ = value.GetBitLength() < 64
                ? line.Append(CultureInfo.InvariantCulture, $"{(long)value}")
                : line.Append(value.ToString(CultureInfo.InvariantCulture));
        }
    }

    private IEnumerable<string> Opening(Relaxation relax) =>
    [
        Line(Checker.Format, Checker.Version),
        Line("model", Fingerprint.Of(conditions.Model, relax)),
        .. productLines,
        .. Incumbent.Point is null ? [] : new[] { Line(["point", Sign * Incumbent.Value, .. Columns(Incumbent.Point)]) },
        .. Incumbent.Ray is null ? [] : new[] { Line(["ray", .. Columns(Incumbent.Ray)]) },
    ];

    private IEnumerable<object> Columns(Rational[] values) =>
        from entry in values.Index()
        where conditions.Quantities[entry.Index].IsColumn && !entry.Item.IsZero
        select Line(entry.Index, entry.Item);

    private IEnumerable<string> Cuts()
    {
        yield return Bound.IsInfinity ? "infeasible" : Line("bound", Sign * Bound);
        Dictionary<Step, int> numbers = [];
        var line = new StringBuilder();
        foreach (Step step in steps)
        {
            line.Clear().Append(step.Reason switch { Summing => "sum ", Chaining => "chain ", _ => "cross " });
            line.Append(numbers[step] = numbers.Count + 1);
            Array.ForEach(step.Premises, premise => line.Append(' ').Append(premise.ToString()));
            line.Append(" :");
            Array.ForEach((step.Reason as Chaining)?.Earlier ?? [], earlier => line.Append(' ').Append(numbers[earlier]));
            if (step.Reason is Summing sum)
            {
                AppendMultipliers(line, sum);
            }

            yield return line.ToString();
        }
    }
}
