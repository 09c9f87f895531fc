using System.Globalization;

namespace Bilevel.Bench.Paper;

/// <summary>Statistics and their spelling.</summary>
internal static class Figures
{
    /// <summary>The value below which this share lies, interpolated between neighbours.</summary>
    public static double Quantile(IEnumerable<double> values, double share)
    {
        double[] sorted = [.. values.Order()];
        double place = share * (sorted.Length - 1);
        return double.Lerp(sorted[(int)place], sorted[(int)Math.Ceiling(place)], place % 1);
    }

    public static double? Median(IEnumerable<double> values) => values.Any() ? Quantile(values, 0.5) : null;

    /// <summary>The least, median, mean and greatest.</summary>
    public static double[] Spread(double[] values) => [values.Min(), Quantile(values, 0.5), values.Average(), values.Max()];

    /// <summary>At most four decimals, as the paper gives its objectives.</summary>
    public static string? Decimals(double? value) =>
        value is double number ? (Math.Round(number, 4) + 0.0).ToString("0.####", CultureInfo.InvariantCulture) : null;
}
