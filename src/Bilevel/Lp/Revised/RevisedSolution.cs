namespace Bilevel.Lp;

/// <summary>
/// The values, reduced costs and edge weights that go with a <see cref="FactoredTableau"/>, all by variable. A nonbasic
/// variable rests on a bound, or anywhere if it has none. A basic one has a reduced cost of zero, so the objective is
/// Reduced'Values.
/// </summary>
internal sealed class RevisedSolution
{
    public const double LeastWeight = 1e-6;

    private readonly LinearProgram program;
    private readonly FactoredTableau tableau;
    private readonly DeltaCheckpoints saved;

    // The costs that Reduced belongs to.
    private readonly double[] cost;
    private readonly double[] age = Kernel.NewVector(1);
    private bool hasMoves;

    public RevisedSolution(LinearProgram program, FactoredTableau tableau)
    {
        (this.program, this.tableau, Words) = (program, tableau, Bits.WordsFor(program.Size));
        (Values, Reduced, cost) =
            (Kernel.NewVector(program.Size), Kernel.NewVector(program.Size), Kernel.NewVector(program.Size));
        (Lower, Upper, Weights) = (program.Lower, program.Upper, Arrays.Fill(Kernel.NewVector(program.Size), 1));
        saved = new(Values, Reduced, Weights, cost, age);
    }

    public double[] Values { get; }

    public double[] Reduced { get; }

    /// <summary>For a basic variable: the squared length of its row of B^-1, or a guess.</summary>
    public double[] Weights { get; }

    /// <summary>The program's bounds, or wider ones from <see cref="Widen"/> until <see cref="LoadBounds"/>.</summary>
    public double[] Lower { get; private set; }

    /// <inheritdoc cref="Lower"/>
    public double[] Upper { get; private set; }

    /// <summary>The words that a set of all variables has.</summary>
    public int Words { get; }

    public long Pivots { get; private set; }

    /// <summary>The changes of bounds and costs whose rounding errors the numbers hold.</summary>
    public double Age => age[0];

    /// <summary>What the checkpoints take.</summary>
    public long Bytes => saved.Bytes;

    public bool IsWidened => Lower != program.Lower;

    public bool HasTrueCosts => Kernel.AreEqual(program.Cost, cost);

    public double Objective => Kernel.Dot(Reduced, Values);

    public bool IsFeasible()
    {
        ulong outside = 0;
        for (int word = 0; word < Words; word++)
        {
            outside |= Masks.Outside(word, Values, program.Lower, program.Upper);
        }

        return outside == 0;
    }

    /// <inheritdoc cref="BasicSolution.LoadBounds"/>
    public void LoadBounds()
    {
        (Lower, Upper) = (program.Lower, program.Upper);
        ulong[] basic = tableau.Basic.Words;
        for (int word = 0; word < Words; word++)
        {
            for (ulong bits = Masks.Unsettled(word, Values, Lower, Upper, Reduced) & ~basic[word]; bits != 0;)
            {
                Settle(Bits.TakeLeast(word, ref bits));
            }
        }

        age[0] += FinishMoves() ? 1 : 0;
    }

    /// <summary>Takes over the program's costs, at a price that follows the number of those that have changed.</summary>
    public void LoadCosts()
    {
        if (!HasTrueCosts)
        {
            AddCostChanges();
            age[0]++;
        }
    }

    /// <summary>Computes the basic values and the reduced costs afresh.</summary>
    public void Recompute()
    {
        Bits basic = tableau.Basic;
        for (int variable = 0; variable < program.Size; variable++)
        {
            bool isBasic = basic.Contains(variable);
            Values[variable] = isBasic || !double.IsFinite(Values[variable]) ? 0 : Values[variable];
            Reduced[variable] = isBasic ? 0 : cost[variable];
            if (Values[variable] != 0)
            {
                tableau.AddColumn(variable, Values[variable]);
            }

            if (isBasic && cost[variable] != 0)
            {
                tableau.AddRow(variable, cost[variable]);
            }
        }

        tableau.SumColumns();
        tableau.Column.AddTo(Values, 1);
        tableau.SumRows();
        tableau.Row.AddTo(Reduced, 1);
        age[0] = 0;
    }

    /// <summary>Factorises the basis again, and mends it if it has become singular.</summary>
    public void Refactorise()
    {
        tableau.Factorise(tableau.Basic, Tolerance.Singular);
        Recompute();
    }

    /// <summary>Goes to the basis that some variables span. Those that leave stay where they are.</summary>
    public void SetBasis(Bits wanted)
    {
        tableau.Factorise(wanted, Tolerance.SafePivot);
        Arrays.Fill(Weights, 1);
        program.Cost.CopyTo(cost, 0);
        Recompute();
    }

    /// <summary>Pretends that a nonbasic variable has another cost, until <see cref="LoadCosts"/>.</summary>
    public void ShiftCost(int variable, double reduced)
    {
        cost[variable] += reduced - Reduced[variable];
        Reduced[variable] = reduced;
    }

    /// <summary>Moves the bounds of the basic variables apart, each by another small amount.</summary>
    public void Widen(in PivotBudget budget)
    {
        (Lower, Upper) = IsWidened ? (Lower, Upper) : ([.. Lower], [.. Upper]);
        for (int variable = 0; variable < program.Size; variable++)
        {
            double margin = tableau.Basic.Contains(variable) ? Tolerance.Perturbation * budget.Jitter(variable) : 0;
            (Lower[variable], Upper[variable]) = (Lower[variable] - margin, Upper[variable] + margin);
        }
    }

    /// <summary>Moves a nonbasic variable. The basic ones follow at <see cref="FinishMoves"/>.</summary>
    public void Move(int variable, double value)
    {
        tableau.AddColumn(variable, value - Values[variable]);
        (Values[variable], hasMoves) = (value, true);
    }

    /// <summary>Whether there were any. The tableau's column then has the changes of the basic variables.</summary>
    public bool FinishMoves()
    {
        if (!hasMoves)
        {
            return false;
        }

        hasMoves = false;
        tableau.SumColumns();
        tableau.Column.AddTo(Values, 1);
        return true;
    }

    /// <summary>Moves the variable whose column was computed last to one of its bounds.</summary>
    public void Flip(int variable, double value)
    {
        tableau.Column.AddTo(Values, value - Values[variable]);
        Values[variable] = value;
    }

    /// <summary>Pivots on the row and the column that were computed last. The row's variable leaves at the given value.</summary>
    public void Exchange(int leaving, int entering, double pivot, double leavingValue)
    {
        double step = (leavingValue - Values[leaving]) / pivot, price = Reduced[entering] / pivot;
        tableau.Column.AddTo(Values, step);
        (Values[leaving], Values[entering]) = (leavingValue, Values[entering] + step);
        if (price != 0)
        {
            tableau.Row.AddTo(Reduced, -price);
        }

        (Reduced[leaving], Reduced[entering]) = (price, 0);
        Weights[entering] = Math.Max(Weights[leaving] / (pivot * pivot), LeastWeight);
        tableau.Pivot(leaving, entering, pivot);
        Pivots++;
    }

    public void Push() => saved.Push();

    public void Pop() => saved.Pop();

    private void AddCostChanges()
    {
        var (basic, target) = (tableau.Basic, program.Cost);
        for (int word = 0; word < Words; word++)
        {
            for (ulong bits = Masks.Different(word, target, cost); bits != 0;)
            {
                int variable = Bits.TakeLeast(word, ref bits);
                if (basic.Contains(variable))
                {
                    tableau.AddRow(variable, target[variable] - cost[variable]);
                }
                else
                {
                    Reduced[variable] += target[variable] - cost[variable];
                }
            }
        }

        target.CopyTo(cost, 0);
        tableau.SumRows();
        tableau.Row.AddTo(Reduced, 1);
    }

    private void Settle(int variable)
    {
        var (target, reduced) = BasicSolution.RestingPlace(Values[variable], Lower[variable], Upper[variable], Reduced[variable]);
        ShiftCost(variable, reduced);
        if (target != Values[variable])
        {
            Move(variable, target);
        }
    }
}
