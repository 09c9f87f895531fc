namespace Bilevel.Lp;

/// <summary>
/// A row of an <see cref="EnvelopeProgram"/>. It says that Function - u is not negative, where u is its member's value or else 0.
/// </summary>
/// <param name="Function">A piece, a row of the domain, or a column's distance from a bound.</param>
/// <param name="Member">A place among the program's envelopes, or <see cref="OfDomain"/> or <see cref="OfBound"/>.</param>
internal readonly record struct EnvelopeRow(AffineFunction Function, int Member)
{
    public const int OfDomain = -1;
    public const int OfBound = -2;

    public static EnvelopeRow Bound(int column, double bound, bool isLower) =>
        new(new(isLower ? -bound : bound, [column], [isLower ? 1 : -1]), OfBound);
}

/// <summary>
/// An LP with few columns and very many rows: minimise Cost'x - sum of w_k u_k over a polyhedron, where u_k is at most each piece
/// of the envelope k, a member.
/// </summary>
internal sealed class EnvelopeProgram
{
    /// <param name="domain">The polyhedron.</param>
    /// <param name="members">The envelopes.</param>
    /// <param name="cost">By column. It is zero for those that are left out.</param>
    /// <param name="columns">Those that take part, at least one. The domain's rows that have others are left out.</param>
    public EnvelopeProgram(Polyhedron domain, IEnvelope[] members, double[] cost, int[] columns)
    {
        (Domain, Members, Cost, Columns) = (domain, members, cost, columns);
        Places = Arrays.Filled(cost.Length, -1);
        Weights = Array.ConvertAll(members, member => member.Weight);
        CostScale = Weights.Concat(cost.Select(Math.Abs)).Max() is > 0 and double largest ? largest : 1;
        List<EnvelopeRow> rows = [];
        foreach (var (place, column) in columns.Index())
        {
            Places[column] = place;
            rows.Add(EnvelopeRow.Bound(column, domain.Lower[column], isLower: true));
            rows.Add(EnvelopeRow.Bound(column, domain.Upper[column], isLower: false));
        }

        rows.RemoveAll(row => double.IsInfinity(row.Function.Constant));
        foreach (AffineFunction row in domain.Rows.Where(row => row.Columns.All(column => Places[column] >= 0)))
        {
            rows.Add(new(row, EnvelopeRow.OfDomain));
        }

        Rows = [.. rows];
    }

    public Polyhedron Domain { get; }

    public IEnvelope[] Members { get; }

    public double[] Weights { get; }

    public double[] Cost { get; }

    public int[] Columns { get; }

    /// <summary>By column: its place among <see cref="Columns"/>, or -1.</summary>
    public int[] Places { get; }

    /// <summary>The rows that have no member.</summary>
    public EnvelopeRow[] Rows { get; }

    /// <summary>The size of a large multiplier.</summary>
    public double CostScale { get; }
}
