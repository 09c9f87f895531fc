namespace Bilevel.Lp;

/// <summary>A constant plus slopes times some of the columns.</summary>
internal class AffineFunction(double constant, int[] columns, double[] slopes)
{
    public double Constant { get; } = constant;

    public int[] Columns { get; } = columns;

    public double[] Slopes { get; } = slopes;

    /// <summary>The sum of the sizes of the terms that the constant came from.</summary>
    public double Size { get; init; } = Math.Abs(constant);

    public double At(double[] x)
    {
        var (sum, places, factors) = (Constant, Columns, Slopes);
        for (int k = 0; k < places.Length; k++)
        {
            sum += factors[k] * x[places[k]];
        }

        return sum;
    }

    /// <summary>Adds a multiple of the slopes to a vector by column.</summary>
    public void AddTo(double[] sum, double factor)
    {
        for (int k = 0; k < Columns.Length; k++)
        {
            sum[Columns[k]] += factor * Slopes[k];
        }
    }
}
