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

    /// <summary>The same points, with what one row implies in place of each absent bound. Null if one stays absent.</summary>
    public Polyhedron? Boxed()
    {
        Polyhedron box = this with { Lower = [.. Lower], Upper = [.. Upper] };
        foreach (AffineFunction row in Rows)
        {
            // A column's absent bound is implied only if it is the one that lowers the row.
            double room = row.RangeIn(this).Most;
            foreach (var (column, slope) in row.Columns.Zip(row.Slopes))
            {
                var (implied, other) = slope > 0 ? (box.Lower, Upper) : (box.Upper, Lower);
                if (double.IsInfinity(implied[column]) && double.IsFinite(room))
                {
                    implied[column] = other[column] - (room / slope) - (Math.Sign(slope) * Slack);
                }
            }
        }

        return box.Lower.Concat(box.Upper).All(double.IsFinite) ? box : null;
    }
}
