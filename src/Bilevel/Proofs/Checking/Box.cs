namespace Bilevel.Proofs.Checking;

/// <summary>The bounds of the quantities at the feasible points that meet some premises.</summary>
internal sealed class Box
{
    private readonly Conditions conditions;
    private readonly Dictionary<int, Bounds> narrowed;

    public Box(Conditions conditions, Premise[] premises)
    {
        (this.conditions, narrowed) = (conditions, new(premises.Length));
        foreach (Premise premise in premises)
        {
            var (quantity, asked) = Restriction(conditions, premise);
            var (lower, upper) = this[quantity];
            narrowed[quantity] = new(Rational.Max(lower, asked.Lower), Rational.Min(upper, asked.Upper));
        }
    }

    /// <summary>The quantities that the premises speak of.</summary>
    public IReadOnlyCollection<int> Narrowed => narrowed.Keys;

    /// <summary>Whether some bounds cross.</summary>
    public bool IsEmpty => conditions.HasEmptyInteger || narrowed.Values.Any(bounds => bounds.Lower > bounds.Upper);

    public Bounds this[int quantity] =>
        narrowed.TryGetValue(quantity, out Bounds bounds) ? bounds : conditions.Quantities[quantity].Bounds;

    /// <summary>The bounds that a premise puts on one quantity.</summary>
    public static (int Quantity, Bounds Bounds) Restriction(Conditions conditions, Premise premise)
    {
        if (premise.IsPair)
        {
            ExactPair pair = conditions.Pairs[premise.Index]!;
            var (quantity, value) = premise.Sign > 0 ? pair.Primal : pair.Dual;
            return (quantity, new(value, value));
        }

        Rational limit = premise.Sign * premise.Least;
        return (premise.Index, premise.Sign > 0 ? Bounds.Free with { Lower = limit } : Bounds.Free with { Upper = limit });
    }
}
