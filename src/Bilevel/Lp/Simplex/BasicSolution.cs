namespace Bilevel.Lp;

/// <summary>
/// The values, bounds and reduced costs that go with a <see cref="DenseTableau"/>, in the order of its rows and columns.
/// A nonbasic variable rests on a bound, or anywhere if it has none, and the objective is Reduced'NonbasicValues.
/// </summary>
internal sealed class BasicSolution
{
    private readonly LinearProgram program;
    private readonly DenseTableau tableau;
    private readonly Checkpoints<double> saved;

    // The costs that Reduced was computed for. The entry after them is NaN once Reduced has been tampered with.
    private readonly double[] pricedCost;
    private readonly double[] basicCosts;
    private readonly double[] age = [0];

    public BasicSolution(LinearProgram program, DenseTableau tableau)
    {
        (this.program, this.tableau) = (program, tableau);
        (Values, Lower, Upper) = (Kernel.NewVector(program.Rows), Kernel.NewVector(program.Rows), Kernel.NewVector(program.Rows));
        (NonbasicValues, Reduced) = (Kernel.NewVector(program.Columns), Kernel.NewVector(program.Columns));
        (Rise, Fall) = (Kernel.NewVector(program.Columns), Kernel.NewVector(program.Columns));
        pricedCost = new double[program.Cost.Length + 1];
        basicCosts = Kernel.NewVector(program.Rows);
        saved = new(Values, NonbasicValues, Reduced, pricedCost, age);
        Reprice();
    }

    /// <summary>By row.</summary>
    public double[] Values { get; }

    /// <summary>By row. The primal simplex may widen these; <see cref="LoadBounds"/> puts them back.</summary>
    public double[] Lower { get; }

    /// <inheritdoc cref="Lower"/>
    public double[] Upper { get; }

    /// <summary>By column: the value of its variable.</summary>
    public double[] NonbasicValues { get; }

    /// <summary>By column.</summary>
    public double[] Reduced { get; }

    /// <summary>By column: 1 if its variable may rise, else 0.</summary>
    public double[] Rise { get; }

    /// <summary>By column: 1 if its variable may fall, else 0.</summary>
    public double[] Fall { get; }

    public long Pivots { get; private set; }

    /// <summary>The pivots whose rounding errors the numbers hold.</summary>
    public double Age => age[0];

    /// <summary>Whether <see cref="Reduced"/> belongs to the program's present costs.</summary>
    public bool HasTrueCosts => pricedCost[^1] == 0 && Kernel.AreEqual(program.Cost, pricedCost);

    public double Objective => Kernel.Dot(Reduced, NonbasicValues);

    /// <summary>Where a nonbasic variable goes to be dual feasible, and the reduced cost that it must have there.</summary>
    public static (double Value, double Reduced) RestingPlace(double value, double low, double high, double reduced)
    {
        bool isIndifferent = Math.Abs(reduced) <= Tolerance.Dual;
        double target = isIndifferent ? (Math.Abs(value - low) <= Math.Abs(high - value) ? low : high) : reduced > 0 ? low : high;
        if (!double.IsInfinity(target))
        {
            return (target, reduced);
        }

        // The mirrored cost suits the other bound and, unlike zero, causes no ties.
        target = double.IsFinite(low) ? low : double.IsFinite(high) ? high : value;
        return (target, isIndifferent ? reduced : target == low || target == high ? -reduced : 0);
    }

    /// <summary>
    /// Takes over the program's bounds and makes the basis dual feasible: each nonbasic variable goes to the bound that its
    /// reduced cost favours, and where it has no such bound its cost is shifted.
    /// </summary>
    public void LoadBounds()
    {
        var (lower, upper, basic, nonbasic) = (program.Lower, program.Upper, tableau.Basic, tableau.Nonbasic);
        var (ownLower, ownUpper, values, costs, rise, fall) = (Lower, Upper, NonbasicValues, Reduced, Rise, Fall);
        for (int row = 0; row < basic.Length; row++)
        {
            (ownLower.At(row), ownUpper.At(row)) = (lower.At(basic[row]), upper.At(basic[row]));
        }

        for (int column = 0; column < nonbasic.Length; column++)
        {
            (rise.At(column), fall.At(column)) = (upper.At(nonbasic[column]), lower.At(nonbasic[column]));
        }

        // Rise and Fall hold the bounds until the values are on them.
        for (int word = 0; word < Bits.WordsFor(nonbasic.Length); word++)
        {
            for (ulong unsettled = Masks.Unsettled(word, values, fall, rise, costs); unsettled != 0;)
            {
                int column = Bits.TakeLeast(word, ref unsettled);
                Settle(column, fall[column], rise[column]);
            }
        }

        Kernel.IsLess(rise, values, rise);
        Kernel.IsLess(fall, fall, values);
    }

    /// <summary>Computes the reduced costs afresh from the program's costs.</summary>
    public void Reprice()
    {
        double[] cost = program.Cost;
        for (int column = 0; column < program.Columns; column++)
        {
            Reduced[column] = cost[tableau.Nonbasic[column]];
        }

        for (int row = 0; row < program.Rows; row++)
        {
            basicCosts[row] = cost[tableau.Basic[row]];
        }

        tableau.AddRows(basicCosts, Reduced);
        cost.CopyTo(pricedCost, 0);
        pricedCost[^1] = 0;
    }

    /// <summary>Computes everything afresh after the tableau was rebuilt, given each variable's value.</summary>
    public void Recompute(ReadOnlySpan<double> values)
    {
        for (int column = 0; column < program.Columns; column++)
        {
            NonbasicValues[column] = values[tableau.Nonbasic[column]];
        }

        tableau.Multiply(NonbasicValues, Values);
        Reprice();
        age[0] = 0;
    }

    /// <summary>Pretends that a nonbasic variable has another cost, until the next <see cref="Reprice"/>.</summary>
    public void ShiftCost(int column, double reduced)
    {
        Reduced[column] = reduced;
        pricedCost[^1] = double.NaN;
    }

    /// <summary>Moves a nonbasic variable, whose column was gathered last, to one of its bounds.</summary>
    public void Flip(int column, double value)
    {
        Kernel.Add(Values, value - NonbasicValues[column], tableau.Column);
        Rest(column, value);
    }

    /// <summary>
    /// Pivots on the column gathered last, whose variable enters. The row's variable leaves at the given value.
    /// </summary>
    public void Exchange(int row, int column, double leavingValue)
    {
        double step = (leavingValue - Values[row]) / tableau.Column[row];
        int entering = tableau.Nonbasic[column];
        Kernel.Add(Values, step, tableau.Column);
        (Values[row], Lower[row], Upper[row]) = (NonbasicValues[column] + step, program.Lower[entering], program.Upper[entering]);

        tableau.Pivot(row, column);
        double price = Reduced[column];
        Reduced[column] = 0;
        Kernel.Add(Reduced, price, tableau.Row(row));
        Rest(column, leavingValue);
        Pivots++;
        age[0]++;
    }

    public void Push() => saved.Push();

    public void Pop() => saved.Pop();

    private void Rest(int column, double value)
    {
        int variable = tableau.Nonbasic[column];
        double low = program.Lower[variable];
        double high = program.Upper[variable];
        NonbasicValues[column] = value;
        (Rise[column], Fall[column]) = low == high ? (0, 0) : (value < high ? 1 : 0, value > low ? 1 : 0);
    }

    private void Settle(int column, double low, double high)
    {
        double value = NonbasicValues[column];
        var (target, reduced) = RestingPlace(value, low, high, Reduced[column]);
        if (reduced != Reduced[column])
        {
            ShiftCost(column, reduced);
        }

        if (target != value)
        {
            Kernel.Add(Values, target - value, tableau.Gather(column));
            NonbasicValues[column] = target;
        }
    }
}
