namespace Bilevel.Modeling;

/// <summary>A value for each symbol of a model.</summary>
/// <param name="Values">By index of variable.</param>
/// <param name="Duals">By index of row; zero for the leader's rows.</param>
internal sealed record Point(double[] Values, double[] Duals)
{
    /// <summary>The leader's objective, where it is known better than the rounded values give it.</summary>
    public double? Objective { get; init; }

    public double this[Symbol symbol] => symbol == Symbol.One ? 1 : symbol.IsDual ? Duals[symbol.Index] : Values[symbol.Index];

    /// <summary>The point at a share of the way to another.</summary>
    public Point Towards(Point other, double share)
    {
        return new(Between(Values, other.Values), Between(Duals, other.Duals));

        double[] Between(double[] from, double[] to) => [.. from.Zip(to, (a, b) => a + (share * (b - a)))];
    }

    public double Evaluate(Polynomial polynomial) => Measure(polynomial).Value;

    /// <summary>The value, and the sum of the terms' magnitudes, against which its rounding error is judged.</summary>
    public (double Value, double Magnitude) Measure(Polynomial polynomial)
    {
        double value = polynomial.Constant.Value;
        double magnitude = Math.Abs(value);
        foreach (Term term in polynomial.Linear)
        {
            double part = term.Coefficient.Value * this[term.First];
            value += part;
            magnitude += Math.Abs(part);
        }

        foreach (Term term in polynomial.Products)
        {
            double part = term.Coefficient.Value * this[term.First] * this[term.Second];
            value += part;
            magnitude += Math.Abs(part);
        }

        return (value, magnitude);
    }
}
