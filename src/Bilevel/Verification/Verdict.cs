using Bilevel.Formats;

namespace Bilevel;

/// <summary>The outcome of a <see cref="Check"/>.</summary>
public sealed class Verdict
{
    /// <summary>The verdict on a point, or a rejection of anything.</summary>
    internal Verdict(bool isAccepted, string message)
        : this(isAccepted ? Finding.Point : Finding.Rejected, message)
    {
    }

    internal Verdict(Finding finding, string message) => (Finding, Message) = (finding, message);

    /// <summary>Whether the claim holds. <see cref="Finding"/> says how much was claimed.</summary>
    public bool IsAccepted => Finding != Finding.Rejected;

    /// <summary>What was established.</summary>
    public Finding Finding { get; }

    /// <summary>What was established, or the first fault that was found, for people.</summary>
    public string Message { get; }

    /// <summary>
    /// The objective of a certificate's point as a fraction such as <c>39/7</c>, in the model's own sense. Null if the
    /// certificate is rejected, has no point or shows the model unbounded, and for <see cref="Check.Point"/>, which is not exact.
    /// </summary>
    public string? ExactObjective { get; internal init; }

    /// <summary>The bound that a certificate proves, in the same form. Null if it proves no finite one.</summary>
    public string? ExactBound { get; internal init; }

    /// <summary>The verdict as one indented JSON object. Later releases may add fields, but change none.</summary>
    public string ToJson() => JsonFields.ObjectOf(json =>
    {
        json.WriteBoolean("accepted", IsAccepted);
        json.WriteString("finding", Finding switch
        {
            Finding.Optimal => "optimal",
            Finding.WithinGap => "within-gap",
            Finding.Infeasible => "infeasible",
            Finding.Unbounded => "unbounded",
            Finding.Point => "point",
            Finding.Bound => "bound",
            _ => "rejected",
        });
        json.WriteString("exactObjective", ExactObjective);
        json.WriteString("exactBound", ExactBound);
        json.WriteString("message", Message);
    });
}
