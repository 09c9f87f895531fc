namespace Bilevel.Reformulation;

/// <summary>A constant plus a linear function of the columns.</summary>
internal sealed record AffineForm(Real Constant, Entry[] Entries)
{
    /// <summary>The form times 1 or -1.</summary>
    public AffineForm Times(int sign) =>
        new(Constant.Times(sign), Array.ConvertAll(Entries, entry => new Entry(entry.Column, entry.Coefficient.Times(sign))));
}
