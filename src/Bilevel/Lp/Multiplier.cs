using System.Runtime.InteropServices;

namespace Bilevel.Lp;

/// <summary>A row with its multiplier.</summary>
[StructLayout(LayoutKind.Sequential, Pack = 4)]
internal readonly record struct Multiplier(int Row, double Value)
{
    /// <summary>The entries of a vector by row that are more than a tie beside the largest.</summary>
    public static Multiplier[] Among(ReadOnlySpan<double> values)
    {
        double least = 0;
        foreach (double value in values)
        {
            least = double.MaxNative(least, Tolerance.Tie * Math.Abs(value));
        }

        int count = 0;
        foreach (double value in values)
        {
            count += Math.Abs(value) > least ? 1 : 0;
        }

        // Each entry is written, and kept by moving on, since a branch here could not be predicted.
        var multipliers = new Multiplier[count];
        for (int row = 0, place = 0; place < count; row++)
        {
            multipliers[place] = new(row, values[row]);
            place += Math.Abs(values[row]) > least ? 1 : 0;
        }

        return multipliers;
    }
}
