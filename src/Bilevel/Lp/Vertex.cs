namespace Bilevel.Lp;

/// <summary>
/// The point of a solve, cleared of what rounding left beside its bounds, and whether floating point can vouch for it.
/// <para>
/// Each row is computed again from the columns, and must be where the engine has it up to a <see cref="Tolerance.Tie"/> of its
/// own terms, if need be after refinement. The point is then exact for data that differ that little. Where that is not enough,
/// the basis has to be free of ties: if every basic variable is well within its bounds, so it is in exact terms. And if all
/// numbers are whole, nothing was rounded in the first place.
/// </para>
/// </summary>
internal sealed class Vertex
{
    private const double Near = 2 * Tolerance.Primal;
    private const double LargestWhole = 1e15;

    private readonly LinearProgram program;
    private readonly CheckedLp lp;

    // Whether the rows are met, or null if the values have changed since. If they are: the largest sum of the sizes of a row's
    // terms, and the largest error.
    private bool? meetsRows;
    private double largest;
    private double missed;

    /// <param name="program">The program with no choice made.</param>
    /// <param name="lp">A solved copy of it.</param>
    public Vertex(LinearProgram program, CheckedLp lp)
    {
        (this.program, this.lp, Values) = (program, lp, (double[])lp.Values.Clone());
        if (lp.Exact is not null)
        {
            return;
        }

        Snap(zero: Near);
        meetsRows = MeetsRows();
        if (meetsRows is false)
        {
            Refine();
        }
    }

    /// <summary>By variable.</summary>
    public double[] Values { get; }

    /// <summary>After <see cref="IsInDoubt"/>: the most by which a row may miss its value.</summary>
    public double Residual => missed + (Tolerance.Rounding * largest);

    /// <summary>After <see cref="IsInDoubt"/>: whether no row misses its value by more than rounding explains.</summary>
    public bool MissesOnlyByRounding => missed <= Tolerance.FarTie * largest;

    /// <summary>Takes the values anew after a step of refinement, if the engine can make one.</summary>
    public void Refine()
    {
        if (lp.RefineValues())
        {
            Snap(zero: Near);
        }

        // A row of noise has a value that is tiny, and yet meant.
        if (lp.Exact is null && program.Scales.IsNoisy && !(meetsRows ??= MeetsRows()))
        {
            Snap(zero: 0);
        }
    }

    /// <summary>Gives an integer column its whole value.</summary>
    public void Round(int column, double whole) =>
        (meetsRows, Values[column]) = (Values[column] == whole ? meetsRows : null, whole);

    /// <summary>Whether the point may be more than a tie away from the rows.</summary>
    public bool IsInDoubt() =>
        lp.Exact is null && (!(meetsRows ??= MeetsRows()) || largest > Tolerance.Dwarfing * program.Scales.SmallestBound);

    /// <summary>After <see cref="IsInDoubt"/> has found nothing: whether the basis is surely feasible in exact terms.</summary>
    /// <param name="mayBeHeldAtZero">By variable: whether a choice may ask for zero, even where that is no bound.</param>
    public bool IsSurelyFeasible(bool[] mayBeHeldAtZero) =>
        lp.Exact is not null || !HasTie(mayBeHeldAtZero) || (missed == 0 && IsWhole());

    private void Snap(double zero)
    {
        meetsRows = null;
        for (int variable = 0; variable < program.Size; variable++)
        {
            double value = lp.Values[variable], lower = program.Lower[variable], upper = program.Upper[variable];
            double nearest = value - lower <= upper - value ? lower : upper;
            Values[variable] = value < lower + Near || value > upper - Near ? nearest : Math.Abs(value) <= zero ? 0 : value;
        }
    }

    private bool MeetsRows()
    {
        (largest, missed) = (0, 0);
        for (int variable = 0; variable < program.Size; variable++)
        {
            double value = Values[variable];
            var (activity, size) = program.Measure(variable, Values);
            double error = IsHeld(variable) ? Math.Abs(activity - value)
                : Math.Max(0, Math.Max(program.Lower[variable] - activity, activity - program.Upper[variable]));
            if (!(error <= Tolerance.Tie * size || error * Math.Max(1, program.Scales.Units[variable]) <= Tolerance.DataNoise))
            {
                (largest, missed) = (0, 0);
                return false;
            }

            (largest, missed) = (Math.Max(largest, size), Math.Max(missed, error));
        }

        return true;
    }

    // Whether anyone may take the variable to be at its value: a choice holds it at a bound, or else at zero.
    private bool IsHeld(int variable) =>
        Values[variable] == program.Lower[variable] || Values[variable] == program.Upper[variable] || Values[variable] == 0;

    private bool HasTie(bool[] mayBeHeldAtZero)
    {
        bool[] isBasic = lp.Basis();
        double margin = Near + (Tolerance.Degenerate * largest);
        for (int variable = 0; variable < program.Size; variable++)
        {
            double value = lp.Values[variable];
            double room = Math.Min(value - program.Lower[variable], program.Upper[variable] - value);
            room = mayBeHeldAtZero[variable] ? Math.Min(room, Math.Abs(value)) : room;
            if (isBasic[variable] ? room <= margin : Values[variable] != value)
            {
                return true;
            }
        }

        return false;
    }

    private bool IsWhole()
    {
        var (matrix, units) = (program.Matrix, program.Scales.Units);
        bool isWhole = !program.Exact.HasLongNumbers;
        for (int variable = 0; variable < program.Size && isWhole; variable++)
        {
            isWhole = double.IsInteger(Values[variable] * units[variable]) && largest * units[variable] < LargestWhole;
        }

        for (int row = 0; row < program.Rows && isWhole; row++)
        {
            for (int k = matrix.Starts[row]; k < matrix.Starts[row + 1]; k++)
            {
                isWhole &= double.IsInteger(matrix.Values[k] * units[program.Columns + row] / units[matrix.Columns[k]]);
            }
        }

        return isWhole;
    }
}
