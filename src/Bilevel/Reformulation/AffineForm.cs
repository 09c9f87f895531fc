namespace Bilevel.Reformulation;

/// <summary>A constant plus a linear function of the columns.</summary>
internal sealed record AffineForm(double Constant, Entry[] Entries)
{
    public static AffineForm One { get; } = new(1, []);

    public AffineForm Times(double factor) =>
        new(factor * Constant, Array.ConvertAll(Entries, entry => entry with { Value = factor * entry.Value }));
}
