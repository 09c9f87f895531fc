namespace Bilevel.Methods;

/// <summary>A constant plus slopes times some of the prices.</summary>
internal class PriceFunction(double constant, int[] prices, double[] slopes)
{
    public double Constant { get; } = constant;

    public int[] Prices { get; } = prices;

    public double[] Slopes { get; } = slopes;

    /// <summary>The sum of the sizes of the terms that the constant came from.</summary>
    public double Size { get; init; } = Math.Abs(constant);

    public double At(double[] x)
    {
        var (sum, places, factors) = (Constant, Prices, Slopes);
        for (int k = 0; k < places.Length; k++)
        {
            sum += factors[k] * x[places[k]];
        }

        return sum;
    }

    /// <summary>Adds a multiple of the slopes to a vector by price.</summary>
    public void AddTo(double[] sum, double factor)
    {
        for (int k = 0; k < Prices.Length; k++)
        {
            sum[Prices[k]] += factor * Slopes[k];
        }
    }
}
