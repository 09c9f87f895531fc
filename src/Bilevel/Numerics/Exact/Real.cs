namespace Bilevel.Numerics;

/// <summary>A rational number or an infinity, carried as its nearest double until someone needs every digit.</summary>
/// <param name="Value">The nearest double. On its own it stands for the shortest decimal that rounds to it.</param>
/// <param name="Text">Where the number is another one: its decimal, or its fraction such as <c>-39/7</c>.</param>
internal readonly record struct Real(double Value, string? Text = null)
{
    public static implicit operator Real(double value) => new(value);

    public static implicit operator Real(Number number) => new(number.Value, number.Digits);

    public static Real operator -(Real real) => -real.ToNumber();

    public static Real Of(Rational exact) =>
        exact.ToDouble() is var value && Exact.Of(value) == exact ? new(value) : new(value, exact.ToString());

    /// <summary>The number times 1 or -1.</summary>
    public Real Times(int sign) => sign > 0 ? this : -this;

    public Number ToNumber() => new(Value, Text);

    public Rational ToRational() => Exact.Of(ToNumber());
}

/// <summary>A coefficient times a column.</summary>
internal readonly record struct Entry(int Column, double Value)
{
    private readonly string? text;

    public Entry(int column, Real coefficient)
        : this(column, coefficient.Value) => text = coefficient.Text;

    public Real Coefficient => new(Value, text);
}
