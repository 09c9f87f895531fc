using System.Numerics;
using System.Runtime.CompilerServices;

namespace Bilevel.Lp;

/// <summary>Solves B'y = c, as the <see cref="ForwardSolver"/> does B x = b, with the factors' rows.</summary>
internal sealed class TransposedSolver(int rows)
{
    // By step, and all zero between solves.
    private readonly double[] work = new double[SparseLu.MostSteps(rows)];
    private readonly Bits marks = new(SparseLu.MostSteps(rows));

    /// <summary>y, by row.</summary>
    public SparseVector Solution { get; } = new(rows);

    /// <summary>The w with U'w = c, by step.</summary>
    public SparseVector Halfway { get; } = new(rows);

    /// <summary>The steps and entries gone through so far.</summary>
    public long Work { get; private set; }

    /// <summary>Adds to the right side for the variable of a step.</summary>
    public void Add(int step, double value)
    {
        work[step] += value;
        marks.Add(step);
    }

    public void Solve(SparseLu factors)
    {
        int words = Bits.WordsFor(factors.Steps);
        SolveUpper(factors, words);
        SolveLower(factors, words);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Subtract(ReadOnlySpan<NonZero> row, double factor, double[] work, Bits marks)
    {
        foreach (ref readonly NonZero entry in row)
        {
            work.At(entry.Index) -= factor * entry.Value;
            marks.Add(entry.Index);
        }

        return row.Length;
    }

    private void SolveUpper(SparseLu factors, int words)
    {
        var (values, marked, entries, lists, inverses) = (work, marks, Halfway.Store, factors.UpperRows, factors.Inverses);
        int count = 0, done = words;
        for (int word = 0; word < words; word++)
        {
            for (ulong ahead = ulong.MaxValue, bits; (bits = marked.Words.At(word) & ahead) != 0; done++)
            {
                int step = (word * Bits.PerWord) + BitOperations.TrailingZeroCount(bits);
                ahead = ~(bits ^ (bits - 1));
                double value = values.At(step), w = value * inverses.At(step);
                if (Math.Abs(value) > Tolerance.Zero && w != 0)
                {
                    entries.At(count++) = new(step, values.At(step) = w);
                    done += Subtract(lists[step], w, values, marked);
                }
                else
                {
                    values.At(step) = 0;
                }
            }
        }

        Halfway.Count = count;
        Work += done;
    }

    private void SolveLower(SparseLu factors, int words)
    {
        var (values, marked, entries, lists, rowOf) = (work, marks, Solution.Store, factors.LowerRows, factors.Rows);
        int count = 0, done = 0;
        for (int word = words - 1; word >= 0; word--)
        {
            for (ulong bits; (bits = marked.Words.At(word)) != 0; done++)
            {
                int step = (word * Bits.PerWord) + BitOperations.Log2(bits);
                marked.Words.At(word) = bits ^ (1UL << step);
                double y = values.At(step);
                values.At(step) = 0;
                if (Math.Abs(y) > Tolerance.Zero)
                {
                    done += Subtract(lists[step], y, values, marked);
                    if (step < rowOf.Length)
                    {
                        entries.At(count++) = new(rowOf[step], y);
                    }
                }
            }
        }

        Solution.Count = count;
        Work += done;
    }
}
