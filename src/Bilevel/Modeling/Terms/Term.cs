namespace Bilevel.Modeling;

/// <summary>Coefficient * First * Second. A linear term has <see cref="Symbol.One"/> second; a constant has it twice.</summary>
internal readonly record struct Term(Number Coefficient, Symbol First, Symbol Second)
{
    public Term(Number coefficient, Symbol symbol)
        : this(coefficient, symbol, Symbol.One)
    {
    }

    public bool IsProduct => Second != Symbol.One;

    public Symbol[] Factors => [First, Second];

    /// <summary>Equal for like terms, and ordered by the first symbol.</summary>
    public long Key => ((long)First.Code << 32) | (uint)Second.Code;

    public static Term Product(Number coefficient, Symbol a, Symbol b) =>
        a.Code <= b.Code ? new(coefficient, a, b) : new(coefficient, b, a);
}
