namespace Bilevel.Modeling;

/// <summary>What an expression is made of: a variable, the dual of a row, or the number one.</summary>
/// <param name="Code">A variable's index, or the complement of a row's index.</param>
internal readonly record struct Symbol(int Code)
{
    public static Symbol One => new(int.MaxValue);

    public bool IsDual => Code < 0;

    /// <summary>The place of the variable in <see cref="Model.Variables"/>, or of the row in <see cref="Model.Rows"/>.</summary>
    public int Index => IsDual ? ~Code : Code;

    public static Symbol OfVariable(int index) => new(index);

    public static Symbol OfDual(int row) => new(~row);
}
