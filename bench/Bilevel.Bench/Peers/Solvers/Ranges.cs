using static Bilevel.Bench.Peers.Solvers.MixedProgram;

namespace Bilevel.Bench.Peers.Solvers;

/// <summary>The ranges of columns that follow from single rows and the ranges of their other columns.</summary>
internal static class Ranges
{
    // Enough to get from a leader's bound to a follower's variable and on to a slack, in any order of the rows.
    private const int Passes = 3;

    public static Column[] Of(MixedProgram program)
    {
        Column[] columns = [.. program.Columns];
        for (int pass = 0; pass < Passes; pass++)
        {
            foreach (var (lower, entries, upper) in program.Rows)
            {
                Tighten(columns, entries, upper);
                Tighten(columns, Array.ConvertAll(entries, entry => entry with { Value = -entry.Value }), -lower);
            }
        }

        return columns;
    }

    // In a sum of at most `most`, a term is at most what the others leave at their least.
    private static void Tighten(Column[] columns, Entry[] entries, double most)
    {
        double[] least =
            Array.ConvertAll(entries, e => e.Value * (e.Value > 0 ? columns[e.Column].Lower : columns[e.Column].Upper));
        int unbounded = least.Count(double.IsInfinity);
        double room = most - least.Where(double.IsFinite).Sum();
        foreach (var ((index, factor), own) in entries.Zip(least))
        {
            if (unbounded == (double.IsFinite(own) ? 0 : 1))
            {
                double bound = (room + (double.IsFinite(own) ? own : 0)) / factor;
                columns[index] = factor > 0
                    ? columns[index] with { Upper = Math.Min(columns[index].Upper, bound) }
                    : columns[index] with { Lower = Math.Max(columns[index].Lower, bound) };
            }
        }
    }
}
