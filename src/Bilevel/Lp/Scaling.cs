namespace Bilevel.Lp;

/// <summary>
/// Chooses a unit for each variable of a program, such that entries and values measured in them are near 1.
/// <para>
/// The units minimise the sum of squared logarithms of the entries (Curtis and Reid 1972), so the scaled matrix hardly depends
/// on the units that the model came in. <see cref="SmallEntries"/> are not in that sum. That leaves one common factor, which is
/// set from the bounds. All units are powers of two, so scaling loses no digit.
/// </para>
/// </summary>
internal static class Scaling
{
    private const int MostPasses = 50;
    private const int Headroom = 6;

    // As powers of two: how far the smallest bound or cost may lie below the unit, and the largest cost above it.
    private const int Depth = 16;
    private const int Height = 30;
    private const int LargestExponent = 200;

    /// <summary>Scales a program in place. Returns the units: original value = unit * scaled value.</summary>
    /// <param name="program">The program.</param>
    /// <param name="deadline">When to give up.</param>
    /// <param name="known">Values that the columns are known to take, if any. No unit is made to dwarf them.</param>
    public static double[] Apply(LinearProgram program, Deadline deadline, double[]? known = null)
    {
        var (telling, isNoisy) = SmallEntries.Without(program.Matrix);
        double[] exponents = Balance(telling, deadline);
        List<double> ofKnown = [];
        for (int column = 0; column < known?.Length; column++)
        {
            Collect(ofKnown, known[column], exponents[column]);
        }

        double typical = TypicalValue(program, exponents, SmallEntries.NoiseLevel(isNoisy));
        double common = Math.Min(typical, Headroom + LowerQuartile(ofKnown) ?? double.PositiveInfinity);
        double[] units = Array.ConvertAll(exponents, exponent => Math.ScaleB(1, (int)Math.Round(exponent + common)));
        for (int variable = 0; variable < program.Size; variable++)
        {
            program.Lower[variable] /= units[variable];
            program.Upper[variable] /= units[variable];
            program.Cost[variable] *= units[variable];
        }

        for (int row = 0; row < program.Rows; row++)
        {
            ReadOnlySpan<int> columns = program.Matrix.ColumnsOf(row);
            Span<double> values = program.Matrix.ValuesOf(row);
            double inverse = 1 / units[program.Columns + row];
            for (int k = 0; k < columns.Length; k++)
            {
                values[k] *= units[columns[k]] * inverse;
            }
        }

        program.Scales = new(program, units, isNoisy);
        return units;
    }

    /// <summary>
    /// Divides the costs of programs that share one objective by a typical cost, and returns that unit. Where most costs are
    /// penalties the unit is lowered, so that the others stay above the simplex method's tolerance.
    /// </summary>
    public static double NormaliseCosts(params ReadOnlySpan<LinearProgram> programs)
    {
        List<double> sizes = [];
        foreach (LinearProgram program in programs)
        {
            foreach (double cost in program.Cost)
            {
                Collect(sizes, cost, 0);
            }
        }

        var (smallest, largest) = Extremes(sizes);
        double unit = Math.ScaleB(1, (int)Math.Min(LowerQuartile(sizes) ?? 0, Math.Max(smallest + Depth, largest - Height)));
        foreach (LinearProgram program in programs)
        {
            for (int variable = 0; variable < program.Size; variable++)
            {
                program.Cost[variable] /= unit;
            }

            program.Scales.NoteCosts(program, unit);
        }

        return unit;
    }

    // Alternates between the best row exponents and the best column exponents until neither moves.
    private static double[] Balance(SparseMatrix matrix, Deadline deadline)
    {
        int columnCount = matrix.ColumnCount;
        double[] exponents = new double[columnCount + matrix.RowCount];
        double[] logSums = new double[exponents.Length];
        double[] counts = new double[columnCount];
        for (int row = 0; row < matrix.RowCount; row++)
        {
            for (int k = matrix.Starts[row]; k < matrix.Starts[row + 1]; k++)
            {
                double log = Log2(matrix.Values[k]);
                logSums[columnCount + row] += log;
                logSums[matrix.Columns[k]] += log;
                counts[matrix.Columns[k]]++;
            }
        }

        double[] rowSums = new double[columnCount];
        double moved = 1;
        for (int pass = 0; pass < MostPasses && moved > 0.05; pass++)
        {
            deadline.ThrowIfPassed();
            Array.Clear(rowSums);
            for (int row = 0; row < matrix.RowCount; row++)
            {
                ReadOnlySpan<int> columns = matrix.ColumnsOf(row);
                double sum = logSums[columnCount + row];
                foreach (int column in columns)
                {
                    sum += exponents[column];
                }

                double exponent = exponents[columnCount + row] = sum / Math.Max(columns.Length, 1);
                foreach (int column in columns)
                {
                    rowSums[column] += exponent;
                }
            }

            moved = 0;
            for (int column = 0; column < columnCount; column++)
            {
                double exponent = (rowSums[column] - logSums[column]) / Math.Max(counts[column], 1);
                moved = Math.Max(moved, Math.Abs(exponent - exponents[column]));
                exponents[column] = exponent;
            }
        }

        return exponents;
    }

    // The exponent of a typical value. It errs low, because models often hold huge bounds that stand for none, and
    // values far below the unit would drown in the tolerances.
    private static double TypicalValue(LinearProgram program, double[] exponents, double noise)
    {
        List<double> ofRows = [], ofBoxes = [], ofColumns = [], ofAll = [];
        for (int variable = 0; variable < program.Size; variable++)
        {
            List<double> sizes = variable < program.Columns ? ofColumns : ofRows;
            foreach (double bound in (ReadOnlySpan<double>)[program.Lower[variable], program.Upper[variable]])
            {
                Collect(sizes, bound, exponents[variable]);
                Collect(ofAll, Math.Abs(bound) > noise ? bound : 0, exponents[variable]);
            }

            if (variable < program.Columns)
            {
                Collect(ofBoxes, program.Upper[variable] - program.Lower[variable], exponents[variable]);
            }
        }

        double typical = Math.Min(
            LowerQuartile(ofRows) ?? LowerQuartile(ofColumns) ?? 0, LowerQuartile(ofBoxes) ?? double.PositiveInfinity);
        return Math.Min(typical, Extremes(ofAll).Smallest + Depth);
    }

    private static (double Smallest, double Largest) Extremes(List<double> sizes)
    {
        var (smallest, largest) = (double.PositiveInfinity, double.NegativeInfinity);
        foreach (double size in sizes)
        {
            (smallest, largest) = (Math.Min(smallest, size), Math.Max(largest, size));
        }

        return (Math.Round(smallest), Math.Round(largest));
    }

    // The bits of a double read as a number, which is within 0.09 of the logarithm and the same on every platform. The
    // exponent alone would take 0.99 for a half, and the units along a chain of such entries would drift apart.
    private static double Log2(double value) => (BitConverter.DoubleToInt64Bits(Math.Abs(value)) / (double)(1L << 52)) - 1023;

    private static void Collect(List<double> sizes, double value, double exponent)
    {
        if (double.IsNormal(value))
        {
            sizes.Add(Log2(value) - exponent);
        }
    }

    private static double? LowerQuartile(List<double> sizes)
    {
        // Exponents are few, so counting them beats a sort, and needs no code compiled at run time.
        int[] counts = new int[(2 * LargestExponent) + 1];
        foreach (double size in sizes)
        {
            counts[LargestExponent + Math.Clamp((int)Math.Round(size), -LargestExponent, LargestExponent)]++;
        }

        int index = 0;
        for (int below = counts[0]; below <= (sizes.Count - 1) / 4 && sizes.Count > 0;)
        {
            below += counts[++index];
        }

        return sizes.Count > 0 ? index - LargestExponent : null;
    }
}
