using Bilevel.Lp;

namespace Bilevel.Reformulation;

/// <summary>A variable of a block, with a value in that block's units.</summary>
internal readonly record struct Target(int Block, int Variable, double Value);

/// <summary>A <see cref="Pair"/> in the blocks. Weight times the sides' distances is its share of the duality gap.</summary>
internal readonly record struct Disjunction(Target Primal, Target Dual, double Weight);

/// <summary>
/// All that the search sees: scaled linear programs that share no row, whose objectives add up, tied together by
/// disjunctions, with some integer columns. The leader minimises Unit * (Offset + the sum of the blocks' objectives).
/// </summary>
internal sealed record ComplementarityProgram
{
    // Where each quantity is, and what 1 of it is there.
    private readonly Target[] places;

    // By quantity: whether it is a variable of the leader.
    private readonly bool[] isLeaders;

    private readonly AffineForm objective;

    private readonly List<Quantity> leadersRows = [];

    /// <param name="kkt">The system.</param>
    /// <param name="deadline">When to give up.</param>
    /// <param name="cuts">More rows, which come after the system's quantities.</param>
    /// <param name="linkStep">By how much the leader's continuous terms in an integer follower's row must pass a limit.</param>
    public ComplementarityProgram(KktSystem kkt, Deadline deadline, List<Quantity>? cuts = null, double linkStep = 0)
        : this([.. kkt.Quantities, .. cuts ?? []], kkt.Pairs, kkt.Objective,
            [kkt.FollowerObjective, .. kkt.Activities.Select(row => row.Quantity)], deadline)
    {
        for (int quantity = 0; quantity < kkt.Quantities.Count; quantity++)
        {
            isLeaders[quantity] = kkt.IsLeadersVariable(quantity);
        }

        HasSquares = kkt.HasSquares;
        if (kkt.IntegerFollowers.Length > 0)
        {
            IntegerFollowers = kkt.IntegerFollowers;
            Activities = [.. kkt.Activities.Select(activity => ColumnOf(activity, linkStep))];
            leadersRows = [.. kkt.Quantities.Where((row, index) =>
                row.Role is Role.Row or Role.MarketRow or Role.Product && row.Terms is not null && !kkt.IsFollowers(index))];
            ObjectiveStep = Array.TrueForAll(kkt.Objective.Entries, entry => kkt.Quantities[entry.Column].IsInteger)
                ? Exact.CommonDivisor(kkt.Objective.Entries.Select(entry => entry.Coefficient.ToRational())).ToDouble() / Unit
                : 0;
        }

        Follower = kkt.FollowerObjective is >= 0 and int row
            ? FollowerInBlock.Of(kkt, places[row], Blocks[places[row].Block], Integers)
            : null;
    }

    /// <summary>The program of some of a system's quantities, numbered anew. It knows no leader.</summary>
    public ComplementarityProgram(
        List<Quantity> quantities, List<Pair> pairs, AffineForm objective, int[] keptRows, Deadline deadline)
    {
        places = new Target[quantities.Count];
        isLeaders = new bool[places.Length];
        bool[] isSide = new bool[places.Length];
        pairs.ForEach(pair => isSide[pair.Primal.Quantity] = isSide[pair.Dual.Quantity] = true);
        Array.ForEach(Array.FindAll(keptRows, row => row >= 0), row => isSide[row] = true);
        Blocks = Block.Split(quantities, objective, index => isSide[index], deadline);
        Unit = Scaling.NormaliseCosts(Array.ConvertAll(Blocks, block => block.Program));
        (this.objective, Resolution) = (objective, Tolerance.Objective * Finest());
        List<IntegerColumn> integers = [];
        for (int block = 0; block < Blocks.Length; block++)
        {
            for (int variable = 0; variable < Blocks[block].Quantities.Length; variable++)
            {
                int quantity = Blocks[block].Quantities[variable];
                places[quantity] = new(block, variable, 1 / Blocks[block].Units[variable]);
                if (quantities[quantity].IsInteger)
                {
                    integers.Add(new(block, variable, places[quantity].Value));
                }
            }
        }

        Integers = [.. integers];
        Pairs = Place(pairs, places);
    }

    public Block[] Blocks { get; private init; }

    /// <summary>In the order of the KKT system's pairs.</summary>
    public Disjunction[] Pairs { get; }

    public IntegerColumn[] Integers { get; init; }

    public IntegerFollower[] IntegerFollowers { get; init; } = [];

    /// <inheritdoc cref="KktSystem.HasSquares"/>
    public bool HasSquares { get; }

    /// <summary>Rows that are bounded in whole steps as the integers are, but need not be made whole.</summary>
    public IntegerColumn[] Activities { get; } = [];

    /// <summary>If positive, the objective of every point is the offset plus a whole multiple of this.</summary>
    public double ObjectiveStep { get; }

    /// <summary>Null where the primal-dual inequality does not apply.</summary>
    public FollowerInBlock? Follower { get; private init; }

    public double Unit { get; }

    public double Offset => objective.Constant.Value / Unit;

    /// <summary>The distance at which two objectives count as the same number however near to zero they are.</summary>
    public double Resolution { get; }

    /// <summary>The largest size of a cost.</summary>
    public double LargestCost { get; private set; }

    /// <summary>Where a quantity is, and what 1 of it is there.</summary>
    public Target LocationOf(int quantity) => places[quantity];

    /// <summary>The leader's variables in a block, each with its step if it is an integer and else 0.</summary>
    public Dictionary<int, double> LeadersColumnsIn(int block)
    {
        int[] quantities = Blocks[block].Quantities;
        var steps = Enumerable.Range(0, quantities.Length).Where(v => isLeaders[quantities[v]]).ToDictionary(v => v, _ => 0.0);
        foreach (IntegerColumn column in Integers.Where(column => column.Block == block))
        {
            steps[column.Variable] = column.Step;
        }

        return steps;
    }

    /// <summary>The cost of a side's variable that charges for its distance: 1 at a lower bound, -1 at an upper one.</summary>
    public double SignOf(in Target side) => side.Value == Blocks[side.Block].Program.Lower[side.Variable] ? 1 : -1;

    /// <summary>
    /// The bound that the columns' own bounds give, for a search that is stopped before its first LP is solved.
    /// </summary>
    public double LeastObjective()
    {
        double least = Offset, size = Math.Abs(least);
        foreach (var (program, _, _, _) in Blocks)
        {
            for (int column = 0; column < program.Columns; column++)
            {
                double cost = program.Cost[column];
                double part = cost == 0 ? 0 : cost * (cost > 0 ? program.Lower : program.Upper)[column];
                (least, size) = (least + part, size + Math.Abs(part));
            }
        }

        return least - (Tolerance.Rounding * size);
    }

    /// <summary>
    /// The program with some columns, by quantity, fixed at the nearest values that they can take; null if those are far.
    /// </summary>
    public ComplementarityProgram? Fixing(Dictionary<int, double> values)
    {
        Block[] blocks = Array.ConvertAll(Blocks, block => block with { Program = block.Program.Copy() });
        HashSet<int> integers = [.. Integers.Select(column => Blocks[column.Block].Quantities[column.Variable])];
        foreach (var (quantity, value) in values)
        {
            var (block, variable, scale) = places[quantity];
            LinearProgram program = blocks[block].Program;
            double wanted = integers.Contains(quantity) ? Math.Round(value) : value;
            double nearest = Math.Clamp(scale * wanted, program.Lower[variable], program.Upper[variable]);
            if (Math.Abs((nearest / scale) - value) > Tolerance.Claimed * (1 + Math.Abs(value)))
            {
                return null;
            }

            program.Lower[variable] = program.Upper[variable] = nearest;
        }

        return this with { Blocks = blocks };
    }

    /// <summary>The program with bounds of its own to <see cref="Narrow"/>, which may change the follower's problem.</summary>
    public ComplementarityProgram Copy() =>
        this with { Blocks = Array.ConvertAll(Blocks, block => block with { Program = block.Program.Copy() }), Follower = null };

    /// <summary>Gives a quantity of a <see cref="Copy"/> other bounds, in the model's units and within its own.</summary>
    public void Narrow(int quantity, double lower, double upper)
    {
        var (block, variable, scale) = places[quantity];
        (Blocks[block].Program.Lower[variable], Blocks[block].Program.Upper[variable]) = (scale * lower, scale * upper);
    }

    /// <summary>
    /// The objective at values of the quantities, in the program's units; null if a row of the leader fails there.
    /// </summary>
    public double? ObjectiveIfAllowed(double[] values) => leadersRows.TrueForAll(row =>
    {
        double value = new AffineForm(0, row.Terms!).Sum(values), error = Tolerance.Tie * Math.Abs(value);
        return row.Lower <= value + error && value - error <= row.Upper;
    })
        ? objective.At(values) / Unit
        : null;

    /// <summary>The minimised objective in the model's units, for one in the program's.</summary>
    public double Unscale(double objective) => Unit * objective;

    /// <summary>The objective, rounded only once, at exact values of the blocks that have costs.</summary>
    /// <param name="valuesOf">By block.</param>
    public double ExactObjective(Func<int, Rational[]> valuesOf)
    {
        RoundedSum sum = default;
        sum.Add(objective.Constant.ToRational(), 1);
        foreach (var (index, (program, _, _, _)) in Blocks.Index())
        {
            for (int column = 0; column < program.Columns; column++)
            {
                if (program.Cost[column] != 0)
                {
                    sum.Add(program.Exact.CostOf(program, column), valuesOf(index)[column]);
                }
            }
        }

        return sum.ToDouble() / Unit;
    }

    /// <summary>The quantities' values for a point, or a direction, of each block.</summary>
    public double[] Unscale(double[][] points)
    {
        double[] values = new double[places.Length];
        for (int index = 0; index < Blocks.Length; index++)
        {
            var (program, quantities, units, _) = Blocks[index];
            for (int column = 0; column < program.Columns; column++)
            {
                values[quantities[column]] = (units[column] * points[index][column]) + 0.0;
            }
        }

        return values;
    }

    // A row that is not whole gets the finest step at which a double still counts the steps over all of its range. For a
    // follower's objective, a penalty must not make that coarse beside its other costs.
    private IntegerColumn ColumnOf(Activity activity, double linkStep)
    {
        const double UnboundedRange = 1 << 14;
        var (block, variable, scale) = places[activity.Quantity];
        if (activity.IsWhole)
        {
            return new(block, variable, scale);
        }

        LinearProgram program = Blocks[block].Program;
        int row = variable - program.Columns;
        double[] sizes = [.. Enumerable.Range(0, program.Columns).Select(column =>
            Math.Max(-program.Lower[column], program.Upper[column]) is var size and < 1e9 ? size : UnboundedRange)];
        double step = Math.ScaleB(1, Math.ILogB(1 + program.Matrix.Measure(row, sizes).Size) - 49);
        step = Array.Exists(IntegerFollowers, follower => follower.Objective == activity)
            ? program.Matrix.ValuesOf(row).ToArray().Select(entry => Math.ScaleB(1, Math.ILogB(entry) - 44)).Append(step).Min()
            : Math.Max(linkStep, step);
        return new(block, variable, step) { IsContinuous = true };
    }

    // The least step that the objective is likely to take: its smallest cost times a small value, and at most 1 in the model.
    private double Finest()
    {
        double finest = Math.Min(1, 1 / Unit);
        foreach (var (program, _, units, _) in Blocks)
        {
            for (int column = 0; column < program.Columns; column++)
            {
                double cost = Math.Abs(program.Cost[column]);
                finest = cost * Unit / units[column] > Tolerance.DataNoise ? Math.Min(finest, cost) : finest;
                LargestCost = Math.Max(LargestCost, cost);
            }
        }

        return finest;
    }

    // Each follower's weights are centred on 1, since the units of its objective mean nothing to the others.
    private static Disjunction[] Place(List<Pair> pairs, Target[] places)
    {
        var placed = new Disjunction[pairs.Count];
        for (int first = 0, end = 0; first < placed.Length; first = end)
        {
            double logSum = 0;
            for (; end < placed.Length && pairs[end].Follower == pairs[first].Follower; end++)
            {
                logSum += Math.ILogB(Weight(pairs[end]));
            }

            double centre = Math.ScaleB(1, (int)Math.Round(logSum / (end - first)));
            for (int k = first; k < end; k++)
            {
                placed[k] = new(At(pairs[k].Primal), At(pairs[k].Dual), Weight(pairs[k]) / centre);
            }
        }

        return placed;

        double Weight(Pair pair) => 1 / (places[pair.Primal.Quantity].Value * places[pair.Dual.Quantity].Value);
        Target At(Side side) => places[side.Quantity] with { Value = side.Value * places[side.Quantity].Value };
    }
}
