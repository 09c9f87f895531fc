namespace Bilevel.Bench.Harness;

/// <summary>Averages of times and ratios.</summary>
internal static class Means
{
    /// <summary>The geometric mean of value + shift, less the shift, which keeps tiny times from deciding it.</summary>
    public static double Geometric(IEnumerable<double> values, double shift = 0) =>
        Math.Exp(values.Average(value => Math.Log(value + shift))) - shift;
}
