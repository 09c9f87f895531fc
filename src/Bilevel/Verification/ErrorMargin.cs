namespace Bilevel.Verification;

/// <summary>The error that verification lets pass: Absolute + Relative * (the magnitudes that were summed).</summary>
internal sealed record ErrorMargin(double Relative, double Absolute)
{
    /// <summary>For the solver's own points. The absolute part only covers data such as a computed bound of -3e-14.</summary>
    public static ErrorMargin Strict { get; } = new(Tolerance.Verified, Tolerance.DataNoise);

    /// <summary>The difference, or zero if it is within the error.</summary>
    public double Clean(double difference, double magnitude) =>
        Math.Abs(difference) <= Absolute + (Relative * magnitude) ? 0 : difference;
}
