using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Twin = System.Runtime.Intrinsics.Vector128<double>;

namespace Bilevel.Lp;

/// <summary>
/// Solves B x = b with a <see cref="SparseLu"/>, at a cost that follows the entries of x and not the size of B (Hall and McKinnon
/// 2005). The steps that may be non-zero are marked in a set of bits, which yields them in the order of the triangle with no
/// search of its graph. The time goes to finding the entries and hardly to arithmetic, so a second right side rides along.
/// </summary>
internal sealed class ForwardSolver(int rows)
{
    // By step, and all zero between solves.
    private readonly Twin[] work = new Twin[SparseLu.MostSteps(rows)];
    private readonly Bits marks = new(SparseLu.MostSteps(rows));

    /// <summary>x, by variable.</summary>
    public SparseVector Solution { get; } = new(rows);

    /// <summary>The solution for the second right side, in the places of the entries of x.</summary>
    public double[] Second { get; } = new double[rows + 1];

    /// <summary>L^-1 b, by step, if it was asked for.</summary>
    public SparseVector Spike { get; } = new(SparseLu.MostSteps(rows));

    /// <summary>The steps and entries gone through so far.</summary>
    public long Work { get; private set; }

    /// <summary>Adds to both right sides in the row of a step.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(int step, double value, double second = 0)
    {
        work[step] += Vector128.Create(value, second);
        marks.Add(step);
    }

    public void Solve(SparseLu factors, bool keepsSpike)
    {
        int words = Bits.WordsFor(factors.Steps);
        SolveLower(factors.LowerColumns, words);
        if (keepsSpike)
        {
            KeepSpike(words);
        }

        SolveUpper(factors, words);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Twin WithoutNoise(Twin x) => x & Vector128.GreaterThan(Vector128.Abs(x), Vector128.Create(Tolerance.Zero));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Subtract(ReadOnlySpan<NonZero> column, Twin factor, Twin[] work, Bits marks)
    {
        foreach (ref readonly NonZero entry in column)
        {
            work.At(entry.Index) -= factor * entry.Value;
            marks.Add(entry.Index);
        }

        return column.Length;
    }

    private void SolveLower(SparseLists columns, int words)
    {
        var (values, marked, done) = (work, marks, words);
        for (int word = 0; word < words; word++)
        {
            for (ulong ahead = columns.Occupied.Words[word], bits; (bits = marked.Words.At(word) & ahead) != 0; done++)
            {
                int step = (word * Bits.PerWord) + BitOperations.TrailingZeroCount(bits);
                ahead &= ~(bits ^ (bits - 1));
                Twin x = WithoutNoise(values.At(step));
                done += x == Twin.Zero ? 0 : Subtract(columns[step], x, values, marked);
            }
        }

        Work += done;
    }

    private void KeepSpike(int words)
    {
        var (entries, count) = (Spike.Store, 0);
        for (int word = 0; word < words; word++)
        {
            for (ulong bits = marks.Words[word]; bits != 0;)
            {
                int step = Bits.TakeLeast(word, ref bits);
                double value = work.At(step).ToScalar();
                entries.At(count) = new(step, value);
                count += Math.Abs(value) > Tolerance.Zero ? 1 : 0;
            }
        }

        Spike.Count = count;
    }

    private void SolveUpper(SparseLu factors, int words)
    {
        var (values, marked, entries, second) = (work, marks, Solution.Store, Second);
        var (columns, inverses, variables) = (factors.UpperColumns, factors.Inverses, factors.Variables);
        int count = 0, done = 0;
        for (int word = words - 1; word >= 0; word--)
        {
            for (ulong bits; (bits = marked.Words.At(word)) != 0; done++)
            {
                int step = (word * Bits.PerWord) + BitOperations.Log2(bits);
                marked.Words.At(word) = bits ^ (1UL << step);
                Twin x = WithoutNoise(WithoutNoise(values.At(step)) * inverses.At(step));
                values.At(step) = Twin.Zero;
                if (x != Twin.Zero)
                {
                    entries.At(count) = new(variables.At(step), x.ToScalar());
                    second.At(count) = x.GetElement(1);
                    count += x.ToScalar() != 0 ? 1 : 0;
                    done += Subtract(columns[step], x, values, marked);
                }
            }
        }

        Solution.Count = count;
        Work += done;
    }
}
