using Bilevel.Modeling;

namespace Bilevel.Reformulation;

/// <summary>
/// The model as one level: a linear program with complementary pairs and integer columns, in the model's own units.
/// <para>The pairs are those of the <see cref="FollowerConditions"/>, of products with a binary and of gates.</para>
/// <para>An <see cref="IntegerFollower"/> has no conditions, so with one the system is only a relaxation.</para>
/// <para>The quantities start with the model's variables and then its rows, in the model's order.</para>
/// </summary>
internal sealed class KktSystem
{
    private readonly Model model;
    private readonly Deadline deadline;
    private readonly List<int>?[] multipliers;

    /// <param name="model">The model.</param>
    /// <param name="relax">Whose integrality is dropped.</param>
    /// <param name="presolve">
    /// Whether far bounds go, potentials get a reference, implied sides get no multiplier, the leader's rows become bounds, and
    /// the primal-dual inequality is added.
    /// </param>
    /// <param name="deadline">When to give up.</param>
    /// <param name="seen">Terms that will be asked about, though the model lacks them.</param>
    /// <exception cref="ModelException">A product of the leader has no linear form.</exception>
    public KktSystem(Model model, Relaxation relax, bool presolve, Deadline deadline, params IEnumerable<Term> seen)
    {
        (this.model, this.deadline) = (model, deadline);
        multipliers = new List<int>?[model.Rows.Count];
        foreach (Variable variable in model.Variables)
        {
            Add(Quantity.Of(variable, variable.IsIntegerUnder(relax)));
        }

        foreach (Row row in model.Rows)
        {
            deadline.ThrowIfPassed();

            Add(RowOf(row));
        }

        AddMissingIntegers();
        var conditions = new FollowerConditions(model, this, multipliers, deadline);
        HashSet<Level> priced = model.FollowersWithUsedDuals();
        HeldPotentials =
            presolve ? Array.FindAll(Potentials.Of(model, seen), own => !own.Reference.Level.IsIntegerUnder(relax)) : [];
        ILookup<Level, Variable> references = HeldPotentials.ToLookup(own => own.Reference.Level, own => own.Reference);
        for (int index = 0; index < model.Followers.Count; index++)
        {
            Level follower = model.Followers[index];
            if (follower.IsIntegerUnder(relax))
            {
                continue;
            }

            var sides = new FollowerSides(follower, deadline);
            if (presolve)
            {
                FarBounds.Drop(this, follower, sides, deadline);
            }

            if (presolve && !priced.Contains(follower) && follower.Rows.All(row => row.Body.IsPlain))
            {
                sides.DropImplied();
            }

            foreach (Variable reference in references[follower])
            {
                Quantities[reference.Index] = Quantities[reference.Index] with { ExactLower = 0, ExactUpper = 0 };
                sides.HoldAtZero(reference);
            }

            conditions.Add(follower, index, sides);
            HasSquares |= follower.ObjectiveTerms.Products.Any(term => model.LevelOf(term.First) == model.LevelOf(term.Second));
        }

        foreach (var (row, (binary, holdsAt, _)) in Gates)
        {
            Pairs.Add(new(new(binary, 1 - holdsAt), new(row, 0), Follower: -1));
            Pairs.Add(new(new(binary, holdsAt), new(multipliers[Quantities[row].Origin]![0], 0), Follower: -1));
        }

        IntegerFollowers = [.. model.Followers.Where(level => level.IsIntegerUnder(relax))
            .Select(level => new IntegerFollower(level, this, BinaryProducts))];
        Objective = AddLeader();
        FollowerObjective = presolve && priced.Count + IntegerFollowers.Length == 0 && model.Followers is [Level only]
            ? AddObjectiveRow(only)
            : -1;

        // This comes last, so that it has no say in which products are accepted.
        if (presolve)
        {
            LeaderBounds.Tighten(this, model);
        }
    }

    public List<Quantity> Quantities { get; } = [];

    public List<Pair> Pairs { get; } = [];

    /// <summary>By the quantity of their rows, which have no bounds.</summary>
    public Dictionary<int, Gate> Gates { get; } = [];

    /// <summary>
    /// Whether a follower's objective is quadratic in its own variables, so that its reply is no linear program.
    /// </summary>
    public bool HasSquares { get; }

    public IntegerFollower[] IntegerFollowers { get; }

    /// <summary>Those whose reference is held at zero.</summary>
    public Potentials[] HeldPotentials { get; }

    /// <summary>The rows that the integer followers' nogoods speak of.</summary>
    public List<Activity> Activities { get; } = [];

    public BinaryProducts BinaryProducts => field ??= new(this);

    /// <summary>For each market row and then a market objective: the identities that made its products cancel.</summary>
    public List<Identity[]> Cancellations { get; } = [];

    /// <summary>The leader's objective, to be minimised.</summary>
    public AffineForm Objective { get; }

    /// <summary>The row for the primal-dual inequality, or -1 where that does not apply.</summary>
    public int FollowerObjective { get; }

    public bool IsLeadersVariable(int index) => Quantities[index].Role == Role.Variable && !IsFollowers(index);

    /// <summary>Whether a quantity is a follower's variable or row.</summary>
    public bool IsFollowers(int index) => Quantities[index] switch
    {
        { Role: Role.Variable, Origin: int variable } => !model.Variables[variable].Level.IsLeader,
        { Role: Role.Row, Origin: int row } => !model.Rows[row].Level.IsLeader,
        _ => false,
    };

    public int QuantityOfRow(int row) => model.Variables.Count + row;

    public int Add(Quantity quantity)
    {
        Quantities.Add(quantity);
        return Quantities.Count - 1;
    }

    /// <summary>A variable or a dual in terms of columns.</summary>
    public AffineForm FormOf(Symbol symbol)
    {
        if (!symbol.IsDual)
        {
            return new(0, [new(symbol.Index, 1)]);
        }

        int sign = model.Rows[symbol.Index].Level.Sign;
        return new(0, [.. (multipliers[symbol.Index] ?? []).Select(column => new Entry(column, sign))]);
    }

    /// <summary>A side's quantity less its value, in terms of columns.</summary>
    public AffineForm DistanceOf(Side side) => new(-side.Exact, Quantities[side.Quantity].Terms ?? [new(side.Quantity, 1)]);

    /// <summary>Values that <see cref="ToPoint"/> turns into a point again. The columns that it does not read are zero.</summary>
    public double[] FromPoint(Point point)
    {
        double[] values = new double[Quantities.Count];
        point.Values.CopyTo(values, 0);
        for (int row = 0; row < multipliers.Length; row++)
        {
            double multiplier = model.Rows[row].Level.Sign * point.Duals[row];
            if (multipliers[row] is [int first, ..] sides)
            {
                bool fitsFirst = Quantities[first].Lower <= multiplier && multiplier <= Quantities[first].Upper;
                values[fitsFirst ? first : sides[^1]] = multiplier;
            }
        }

        return values;
    }

    /// <summary>The model's point for values of the quantities, of which only the columns are read.</summary>
    public Point ToPoint(double[] values)
    {
        double[] duals = new double[model.Rows.Count];
        for (int row = 0; row < duals.Length; row++)
        {
            foreach (int column in multipliers[row] ?? [])
            {
                duals[row] += model.Rows[row].Level.Sign * values[column];
            }
        }

        return new(values[..model.Variables.Count], duals);
    }

    private static Entry[] EntriesOf(Polynomial terms)
    {
        var entries = new Entry[terms.Linear.Length];
        for (int k = 0; k < entries.Length; k++)
        {
            entries[k] = new(terms.Linear[k].First.Index, terms.Linear[k].Coefficient);
        }

        return entries;
    }

    private Quantity RowOf(Row row)
    {
        if (row.Body.IsPlain)
        {
            return new(Role.Row, row.Index, row.ExactLower, row.ExactUpper, EntriesOf(row.Body));
        }

        // A market row is filled in once the multipliers exist.
        Entry[] terms = row.Level.IsLeader ? [] : (Gates[Quantities.Count] = Gate.Of(row)).Terms;
        return new(
            row.Level.IsLeader ? Role.MarketRow : Role.Row, row.Index, double.NegativeInfinity, double.PositiveInfinity, terms);
    }

    // An integer with no whole number within its bounds got the two around them; a row with the true bounds rules both out.
    private void AddMissingIntegers()
    {
        foreach (Variable variable in model.Variables)
        {
            if (Quantities[variable.Index].Lower < variable.Lower)
            {
                Add(new(Role.Bounds, variable.Index, variable.Lower, variable.Upper, [new(variable.Index, 1)]));
            }
        }
    }

    // The inequality needs fixed costs, bounds on the leader's variables in the rows, and no pairs but the follower's.
    private int AddObjectiveRow(Level follower)
    {
        foreach (Row row in follower.Rows)
        {
            foreach (Entry entry in Quantities[QuantityOfRow(row.Index)].Terms!)
            {
                if (model.Variables[entry.Column] is { Level.IsLeader: true } link && double.IsInfinity(link.Upper - link.Lower))
                {
                    return -1;
                }
            }
        }

        AffineForm minimised = new AffineForm(0, EntriesOf(follower.ObjectiveTerms)).Times(follower.Sign);
        Entry[] own = Array.FindAll(minimised.Entries, entry => IsFollowers(entry.Column));
        return follower.ObjectiveTerms.IsPlain && own.Length > 0 && Pairs.Count > 0 && Pairs[^1].Follower == 0
            ? Add(new(Role.FollowerObjective, 0, double.NegativeInfinity, double.PositiveInfinity, own))
            : -1;
    }

    private AffineForm AddLeader()
    {
        ProductReduction? products = null;
        foreach (Row row in model.Leader.Rows)
        {
            if (!row.Body.IsPlain)
            {
                AffineForm form = Linearise(row.Body, $"Row '{row.Name}'");
                Quantities[QuantityOfRow(row.Index)] =
                    new(Role.MarketRow, row.Index, Less(row.ExactLower, form), Less(row.ExactUpper, form), form.Entries);
                products!.Register(QuantityOfRow(row.Index));
            }
        }

        Polynomial goal = model.Leader.ObjectiveTerms;
        AffineForm objective =
            goal.IsPlain ? new(goal.Constant, EntriesOf(goal)) : Linearise(goal, "The leader's objective");
        return objective.Times(model.Leader.Sign);

        static Real Less(Real bound, AffineForm form) => Real.Of(bound.ToRational() - form.Constant.ToRational());

        AffineForm Linearise(Polynomial terms, string place) => (products ??= new(model, this, deadline)).Linearise(terms, place);
    }
}
