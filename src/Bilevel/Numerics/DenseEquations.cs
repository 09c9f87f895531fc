using System.Buffers;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Bilevel.Numerics;

/// <summary>Gaussian elimination in floating point, for a system of any shape. A pivot is the largest entry of its row.</summary>
internal sealed class DenseEquations : IDisposable
{
    private readonly int count;
    private readonly int unknowns;
    private readonly double[] room;

    public DenseEquations(int count, int unknowns)
    {
        // The right-hand side is one more column.
        (this.count, this.unknowns, Width) = (count, unknowns, Kernel.Padded(unknowns + 1));
        room = ArrayPool<double>.Shared.Rent(count * Width);
        Entries.Clear();
    }

    /// <summary>The distance between two rows of <see cref="Entries"/>.</summary>
    public int Width { get; }

    /// <summary>Row by row, to be filled.</summary>
    public Span<double> Entries => room.AsSpan(0, count * Width);

    /// <summary>Divides the entries of an equation by their size, so that they are about 1, and then sets its side.</summary>
    public void Finish(int equation, double size, double side)
    {
        Span<double> row = Row(equation);
        for (int j = 0; j < Width; j += Kernel.Width)
        {
            Kernel.Store(Kernel.Load(row, j) * (1 / size), row, j);
        }

        row[unknowns] = side;
    }

    /// <summary>
    /// A solution that is zero in all free unknowns. An equation that depends on earlier ones is left out.
    /// The entries are used up.
    /// </summary>
    public double[] Solve()
    {
        // The pivots' columns move to the front, so that the rows still to be eliminated get shorter.
        int[] unknownAt = [.. Enumerable.Range(0, unknowns)];
        List<int> pivotRows = new(count);
        for (int i = 0; i < count; i++)
        {
            int place = pivotRows.Count;
            if (Largest(Row(i)[..unknowns], place) is >= 0 and int column)
            {
                (unknownAt[place], unknownAt[column]) = (unknownAt[column], unknownAt[place]);
                Eliminate(i, place, column);
                pivotRows.Add(i);
            }
        }

        double[] atPlaces = Kernel.NewVector(Width), values = new double[unknowns];
        for (int place = pivotRows.Count - 1; place >= 0; place--)
        {
            Span<double> row = Row(pivotRows[place]);
            values[unknownAt[place]] = atPlaces[place] = (row[unknowns] - Kernel.Dot(row, atPlaces)) / row[place];
        }

        return values;
    }

    public void Dispose() => ArrayPool<double>.Shared.Return(room);

    private static int Largest(ReadOnlySpan<double> row, int start)
    {
        var (best, largest) = (-1, Tolerance.Tie);
        for (int j = start; j < row.Length; j++)
        {
            if (Math.Abs(row[j]) > largest)
            {
                (best, largest) = (j, Math.Abs(row[j]));
            }
        }

        return best;
    }

    private Span<double> Row(int equation) => room.AsSpan(equation * Width, Width);

    // What is left before a row's pivot is never read as more than a factor of a value that is still zero.
    [MethodImpl(Kernel.Hot)]
    private void Eliminate(int pivotRow, int place, int column)
    {
        Span<double> entries = Entries;
        int width = Width;
        for (int start = 0; start < entries.Length; start += width)
        {
            (entries[start + place], entries[start + column]) = (entries[start + column], entries[start + place]);
        }

        ReadOnlySpan<double> pivot = Row(pivotRow);
        double inverse = -1 / pivot[place];
        for (int start = (pivotRow + 1) * width; start < entries.Length; start += width)
        {
            Vector512<double> factor = Vector512.Create(inverse * entries[start + place]);
            for (int j = place & -Kernel.Width; j < width; j += Kernel.Width)
            {
                Vector512<double> old = Kernel.Load(entries, start + j);
                Kernel.Store(Vector512.MultiplyAddEstimate(factor, Kernel.Load(pivot, j), old), entries, start + j);
            }
        }
    }
}
