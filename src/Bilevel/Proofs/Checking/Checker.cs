using static Bilevel.Proofs.Checking.RejectionException;

namespace Bilevel.Proofs.Checking;

/// <summary>
/// Checks a certificate line by line, in rational arithmetic and with nothing but the model to go on. The format and the
/// rules are in docs/certificates.md. Of the lines that are past, only the point and the cuts' premises are kept.
/// </summary>
internal sealed class Checker
{
    public const string Format = "bilevel-certificate", Version = "1";

    private readonly Conditions conditions;
    private readonly ProductRules products;
    private readonly string fingerprint;
    private readonly CancellationToken cancellation;
    private Stage stage;
    private Rational[]? point;
    private bool isUnbounded;
    private CutRules? cuts;

    public Checker(Model model, Relaxation relax, CancellationToken cancellation)
    {
        (conditions, fingerprint, this.cancellation) = (new(model, relax), Fingerprint.Of(model, relax), cancellation);
        products = new(conditions);
    }

    // The parts of a certificate, in their order.
    private enum Stage
    {
        Start,
        Format,
        Model,
        Products,
        Point,
        Ray,
        Claim,
        Cuts,
        End,
    }

    private int Sign => conditions.Model.Leader.Sign;

    /// <exception cref="RejectionException">The line does not follow from the model and the lines before it.</exception>
    public void Read(string line)
    {
        var words = new Words(line, conditions, cancellation);
        string keyword = words.Next();
        Require(stage != Stage.Start || keyword == Format, "This is no certificate.");
        (Stage Stage, Action<Words> Check) rule = keyword switch
        {
            Format => (Stage.Format, ReadVersion),
            "model" => (Stage.Model, ReadFingerprint),
            "product" => (Stage.Products, ReadProduct),
            "linear" => (Stage.Products, ReadLinear),
            "point" => (Stage.Point, ReadPoint),
            "ray" => (Stage.Ray, ReadRay),
            "bound" => (Stage.Claim, ReadBound),
            "infeasible" => (Stage.Claim, _ => cuts = new(conditions, Rational.PositiveInfinity)),
            "cross" or "sum" or "chain" => (Stage.Cuts, _ => ReadCut(keyword, words)),
            "end" => (Stage.End, _ => ReadEnd()),
            _ => throw new RejectionException("There is no such rule."),
        };
        Enter(rule.Stage);
        rule.Check(words);
        Require(!words.HasMore, "The line goes on too long.");
    }

    /// <summary>What the lines have proved.</summary>
    /// <exception cref="RejectionException">The last line is missing.</exception>
    public ProvedClaim Conclude()
    {
        Require(stage == Stage.End, "The file is cut short.");
        return isUnbounded ? new() { IsUnbounded = true }
            : cuts is { Bound.IsInfinity: true } ? new() { IsInfeasible = true }
            : new() { Objective = Sign * point?[conditions.Objective], Bound = Sign * cuts?.Bound };
    }

    private void Enter(Stage next)
    {
        Require(next > stage || (next == stage && next is Stage.Products or Stage.Cuts), "The line is out of order.");
        Require(next <= Stage.Model || stage >= Stage.Model, "The line that names the model is missing.");
        stage = next;
    }

    private static void ReadVersion(Words words) =>
        Require(words.Next() == Version, $"Only version {Version} of the format is known.");

    private void ReadFingerprint(Words words) =>
        Require(words.Next() == fingerprint, "The certificate is for another model, or for another Relaxation.");

    private void ReadProduct(Words words) => products.AddProduct(words.Quantity(), words.Quantity());

    private void ReadLinear(Words words) =>
        products.Linearise(words.Quantity(), words.Rest(() => (words.Product(), words.Value())));

    private void ReadPoint(Words words)
    {
        int pending = conditions.Quantities.FindIndex(quantity => quantity.Pending is not null);
        Require(pending < 0, $"Quantity {pending} has been given no linear form.");
        Rational stated = Sign * words.Value();
        point = ReadValues(words);
        Refuse(PointRules.Fault(conditions, point));
        Rational objective = point[conditions.Objective];
        Require(objective == stated, $"The point's objective is {Exact.Brief(Sign * objective)}, which is not the stated one.");
    }

    private void ReadRay(Words words)
    {
        Require(point is not null, "A ray needs a point.");
        Refuse(PointRules.RayFault(conditions, point, ReadValues(words)));
        isUnbounded = true;
    }

    private void ReadBound(Words words) => cuts = new(conditions, Sign * words.Value());

    private void ReadCut(string rule, Words words)
    {
        Require(cuts is not null, "A cut needs a claim before it.");
        var (number, premises) = (words.Number(), words.Premises());
        switch (rule)
        {
            case "cross":
                cuts.Cross(number, premises);
                break;
            case "sum":
                cuts.Sum(number, premises, words.Value(), [.. words.Rest(() => (words.Quantity(), words.Integer()))]);
                break;
            default:
                cuts.Chain(number, premises, words.Rest(words.Number));
                break;
        }
    }

    private void ReadEnd()
    {
        Require(point is not null || cuts is not null, "Nothing is claimed.");
        Require(cuts is null || cuts.IsProved, "No cut without premises has been derived, so a case is missing.");
    }

    private Rational[] ReadValues(Words words)
    {
        var columns = new Rational[conditions.Quantities.Count];
        foreach (var (column, value) in words.Rest(() => (words.Quantity(), words.Value())))
        {
            Require(conditions.Quantities[column].IsColumn, "A row is given a value.");
            columns[column] = value;
        }

        return PointRules.Complete(conditions, columns);
    }

    private static void Refuse(string? fault) => Require(fault is null, fault ?? "");
}
