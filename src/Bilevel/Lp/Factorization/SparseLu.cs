namespace Bilevel.Lp;

/// <summary>
/// A basis B, whose columns are those of [A, -I] for the basic variables, as triangular factors L and U. Both are indexed by
/// the steps of the elimination, and are kept by rows and by columns.
/// <para>
/// An exchange is the update of Forrest and Tomlin (1972), in a form that only appends, so that it can be taken back. Let the
/// leaving variable have step p, and let U'w = e_p. The rows of U, weighted by w / w_p, add up to zero in every column but p.
/// That sum becomes the row of a new last step, which L notes, and the entering column a goes into U there as L^-1 a. Step p
/// is retired by setting the inverse of its pivot to zero, which silences its row and its column of U.
/// </para>
/// </summary>
internal sealed class SparseLu
{
    // The entries that updates may add, as a share of the size of the factors.
    private const double MostGrowth = 0.6;

    private readonly int rows;

    // By update: the step that it retired, with the inverse of that step's pivot, and the entries before it.
    private readonly (int Step, double Inverse, int Entries)[] retired;
    private int firstEntries;

    public SparseLu(int rows, int variables)
    {
        this.rows = rows;
        int capacity = MostSteps(rows);
        (LowerColumns, LowerRows, UpperColumns, UpperRows) = (new(capacity), new(capacity), new(capacity), new(capacity));
        (Inverses, Variables, retired) = (new double[capacity], new int[capacity], new (int, double, int)[capacity - rows]);
        (Rows, StepOfRow, StepOfVariable, Basic) = (new int[rows], new int[rows], new int[variables], new(variables));
    }

    /// <summary>L below its diagonal of ones.</summary>
    public SparseLists LowerColumns { get; }

    /// <inheritdoc cref="LowerColumns"/>
    public SparseLists LowerRows { get; }

    /// <summary>U above its diagonal.</summary>
    public SparseLists UpperColumns { get; }

    /// <inheritdoc cref="UpperColumns"/>
    public SparseLists UpperRows { get; }

    /// <summary>By step: 1 over the diagonal of U, or 0 if it is retired.</summary>
    public double[] Inverses { get; }

    /// <summary>By step.</summary>
    public int[] Variables { get; }

    /// <summary>By step of the elimination. The updates' steps have no row of A.</summary>
    public int[] Rows { get; }

    public int[] StepOfRow { get; }

    /// <summary>Holds for the basic variables.</summary>
    public int[] StepOfVariable { get; }

    public Bits Basic { get; }

    public int Updates { get; private set; }

    public int Steps => rows + Updates;

    public int Entries { get; private set; }

    /// <summary>
    /// Reaches 1 when the updates have made solves so slow that it pays to factorise again, or have no more room.
    /// </summary>
    public double Wear =>
        Math.Max((double)Updates / retired.Length, (Entries - firstEntries) / (MostGrowth * (firstEntries + rows + 100)));

    public long Bytes =>
        LowerColumns.Bytes + LowerRows.Bytes + UpperColumns.Bytes + UpperRows.Bytes + (24L * rows) + (4L * StepOfVariable.Length);

    public static int MostSteps(int rows) => rows + 100 + (rows / 8);

    /// <summary>Takes over a finished elimination.</summary>
    /// <param name="elimination">The elimination.</param>
    /// <param name="counts">Zeros by step, which are zeros again afterwards.</param>
    public void Load(LuElimination elimination, int[] counts)
    {
        Basic.Clear();
        for (int step = 0; step < rows; step++)
        {
            var (row, variable, pivot) = elimination.Pivots[step];
            (Rows[step], StepOfRow[row], Variables[step], StepOfVariable[variable]) = (row, step, variable, step);
            Inverses[step] = 1 / pivot;
            Basic.Add(variable);
        }

        (Updates, Entries) = (0, 0);
        Load(elimination.Lower, isUpper: false, LowerColumns, LowerRows, counts);
        Load(elimination.Upper, isUpper: true, UpperRows, UpperColumns, counts);
        firstEntries = Entries;
    }

    /// <param name="leaving">The variable that leaves the basis.</param>
    /// <param name="entering">The variable that enters, with the column a.</param>
    /// <param name="pivot">The leaving variable's entry of B^-1 a.</param>
    /// <param name="weights">w, by step.</param>
    /// <param name="spike">L^-1 a, by step.</param>
    public void Update(int leaving, int entering, double pivot, SparseVector weights, SparseVector spike)
    {
        int old = StepOfVariable[leaving], step = Steps;
        double inverse = Inverses[old];
        retired[Updates++] = (old, inverse, Entries);
        (Inverses[old], Inverses[step], Variables[step], StepOfVariable[entering]) = (0, inverse / pivot, entering, step);
        Basic.Remove(leaving);
        Basic.Add(entering);
        LowerRows.Reserve(step, weights.Count);
        foreach (var (index, weight) in weights.Entries)
        {
            LowerRows.Add(step, index, -weight / inverse);
            LowerColumns.Add(index, step, -weight / inverse);
        }

        UpperColumns.Reserve(step, spike.Count);
        foreach (var (index, value) in spike.Entries)
        {
            if (Inverses[index] != 0)
            {
                UpperColumns.Add(step, index, value);
                UpperRows.Add(index, step, value);
            }
        }

        Entries += weights.Count + UpperColumns[step].Length;
    }

    /// <summary>Takes back all but so many updates.</summary>
    public void Truncate(int updates)
    {
        while (Updates > updates)
        {
            (int old, double inverse, Entries) = retired[--Updates];
            (Inverses[old], StepOfVariable[Variables[old]]) = (inverse, old);
            Basic.Remove(Variables[Steps]);
            Basic.Add(Variables[old]);
            Unlink(Steps, LowerRows, LowerColumns);
            Unlink(Steps, UpperColumns, UpperRows);
        }
    }

    private static void Unlink(int step, SparseLists own, SparseLists crossing)
    {
        foreach (var (index, _) in own[step])
        {
            crossing.Remove(index, step);
        }

        own.Empty(step);
    }

    private void Load(SparseRows source, bool isUpper, SparseLists own, SparseLists crossing, int[] counts)
    {
        own.Clear();
        crossing.Clear();
        int[] steps = isUpper ? StepOfVariable : StepOfRow;
        for (int step = 0; step < rows; step++)
        {
            ReadOnlySpan<int> indices = source.IndicesOf(step);
            ReadOnlySpan<double> values = source.ValuesOf(step);
            own.Reserve(step, indices.Length);
            for (int k = 0; k < indices.Length; k++)
            {
                if (!isUpper || Basic.Contains(indices[k]))
                {
                    own.Add(step, steps[indices[k]], values[k]);
                    counts[steps[indices[k]]]++;
                }
            }
        }

        for (int step = 0; step < rows; step++)
        {
            crossing.Reserve(step, counts[step]);
            Entries += counts[step];
            counts[step] = 0;
        }

        for (int step = 0; step < rows; step++)
        {
            foreach (var (index, value) in own[step])
            {
                crossing.Add(index, step, value);
            }
        }
    }
}
