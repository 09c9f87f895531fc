namespace Bilevel.Numerics;

/// <summary>Gaussian elimination in floating point, for a system of any shape whose rows have entries of about 1.</summary>
internal static class DenseEquations
{
    /// <summary>A solution that is zero in all free unknowns. An equation that depends on earlier ones is left out.</summary>
    /// <param name="rows">Padded vectors, which are used up.</param>
    /// <param name="sides">By row, and used up too.</param>
    /// <param name="unknowns">The length of a row without its padding.</param>
    public static double[] Solve(double[][] rows, double[] sides, int unknowns)
    {
        int[] pivots = new int[rows.Length];
        for (int i = 0; i < rows.Length; i++)
        {
            int pivot = pivots[i] = Largest(rows[i]);
            for (int below = i + 1; below < rows.Length && pivot >= 0; below++)
            {
                if (rows[below][pivot] / rows[i][pivot] is not 0 and double factor)
                {
                    Kernel.Add(rows[below], -factor, rows[i]);
                    (rows[below][pivot], sides[below]) = (0, sides[below] - (factor * sides[i]));
                }
            }
        }

        double[] values = Kernel.NewVector(unknowns);
        for (int i = rows.Length - 1; i >= 0; i--)
        {
            if (pivots[i] >= 0)
            {
                values[pivots[i]] = (sides[i] - Kernel.Dot(rows[i], values)) / rows[i][pivots[i]];
            }
        }

        return values;
    }

    private static int Largest(double[] row)
    {
        var (best, largest) = (-1, Tolerance.Tie);
        for (int j = 0; j < row.Length; j++)
        {
            if (Math.Abs(row[j]) > largest)
            {
                (best, largest) = (j, Math.Abs(row[j]));
            }
        }

        return best;
    }
}
