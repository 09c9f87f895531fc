namespace Bilevel.Lp;

/// <summary>The points that an <see cref="EnvelopeProgram"/> may choose from.</summary>
/// <param name="Lower">By column.</param>
/// <param name="Upper">By column.</param>
/// <param name="Rows">Functions that must not be negative, with slopes near 1.</param>
/// <param name="Scale">The size of a typical coordinate.</param>
internal sealed record Polyhedron(double[] Lower, double[] Upper, AffineFunction[] Rows, double Scale)
{
    /// <summary>How far a row may be missed, or a piece be above the least.</summary>
    public double Slack { get; } = Tolerance.Primal * Scale;
}
