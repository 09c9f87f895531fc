namespace Bilevel.Verification;

/// <summary>The error that verification lets pass: Absolute + Relative * (the magnitudes that were summed).</summary>
internal sealed record Leeway(double Relative, double Absolute)
{
    /// <summary>For the solver's own points. With no absolute part, it is equally strict in any units.</summary>
    public static Leeway Strict { get; } = new(1e-7, 0);

    /// <summary>The difference, or zero if it is within the error.</summary>
    public double Clean(double difference, double magnitude) => Math.Abs(difference) <= Absolute + (Relative * magnitude) ? 0 : difference;
}
