using System.Numerics;
using Bilevel.Lp;

namespace Bilevel.Methods;

/// <summary>
/// Finds a step of which all the coordinates of a polyhedron's vertices are whole multiples. That holds for any common divisor of
/// the bounds if the matrix is totally unimodular. It is so if its entries are 1 or -1, no column has more than two, and some
/// rows can be negated so that the two always differ (Heller and Tompkins 1956).
/// </summary>
internal static class Lattice
{
    private const double LargestWhole = 1e12;

    /// <summary>For a program that is not yet scaled: the step, or 0 if none is found.</summary>
    public static double StepOf(LinearProgram program)
    {
        double[] sizes = [.. program.Lower.Concat(program.Upper).Where(double.IsNormal).Select(Math.Abs).Distinct()];
        return sizes.Length == 0 || !IsNetwork(program.Matrix) ? 0
            : sizes.Length == 1 ? sizes[0]
            : !Array.TrueForAll(sizes, size => double.IsInteger(size) && size < LargestWhole) ? 0
            : (double)sizes.Select(size => new BigInteger(size)).Aggregate(BigInteger.GreatestCommonDivisor);
    }

    private static bool IsNetwork(SparseMatrix matrix)
    {
        // Scaling changes the entries in place, so the matrix must not keep its transpose.
        SparseMatrix byColumn = new SparseMatrix(matrix.ColumnCount, matrix.Starts, matrix.Columns, matrix.Values).Transposed;
        bool fits = Array.TrueForAll(matrix.Values, value => Math.Abs(value) == 1)
            && Enumerable.Range(0, matrix.ColumnCount).All(column => byColumn.ColumnsOf(column).Length <= 2);
        double[] signs = new double[matrix.RowCount];
        Stack<(int Row, double Sign)> wanted = [];
        for (int first = 0; first < signs.Length && fits; first++)
        {
            wanted.Push((first, signs[first] == 0 ? 1 : signs[first]));
            while (wanted.TryPop(out var next))
            {
                fits &= signs[next.Row] != -next.Sign;
                if (signs[next.Row] != 0)
                {
                    continue;
                }

                signs[next.Row] = next.Sign;
                foreach (int column in matrix.ColumnsOf(next.Row))
                {
                    if (byColumn.ColumnsOf(column) is [int a, int b] && byColumn.ValuesOf(column) is [double s, double t])
                    {
                        wanted.Push((a + b - next.Row, -next.Sign * s * t));
                    }
                }
            }
        }

        return fits;
    }
}
