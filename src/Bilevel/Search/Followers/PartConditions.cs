using Bilevel.Lp;
using Bilevel.Reformulation;

namespace Bilevel.Search;

/// <summary>
/// The optimality conditions of a <see cref="FollowerPart"/> without its pairs, as a scaled linear program. The leader's
/// variables stay in it as columns, so that no limit and no price is ever rounded.
/// </summary>
internal sealed record PartConditions
{
    private readonly Dictionary<int, int> variables;
    private readonly int[] links;

    // What holds unless a place in the plan has a value.
    private readonly (int Place, double Value, End Side)[] gates;

    // By inequality: the variable that it limits, and -1 for a fixed column. By column of the part: its stationarity, or -1.
    private readonly int[] limited, stationarity;

    // `own` are the quantities of the part's variables, rows, multipliers and stationarity.
    private PartConditions(Levels levels, FollowerPart part, IEnumerable<int> own, Deadline deadline)
    {
        var (kkt, all) = (levels.Kkt, levels.Kkt.Quantities);
        links = part.Links;
        Quantities = [.. links.Select(place => levels.Leaders[place]).Concat(own).OrderBy(one => all[one].Terms is not null)];
        variables = Quantities.Index().ToDictionary(one => one.Item, one => one.Index);
        (Program, _) = Block.Unsplit([.. Quantities.Select(one => all[one].Renumbered(VariableOf))], new(0, []), deadline);
        Units = Scaling.Apply(Program, deadline);
        Pairs = [.. from side in part.Inequalities.Index()
                    where !side.Item.IsEquality
                    select (side.Index, EndOf(kkt.Pairs[side.Item.Pair].Primal), EndOf(kkt.Pairs[side.Item.Pair].Dual))];
        gates = [.. from pair in kkt.Gates.Count > 0 ? kkt.Pairs : []
                    where pair.Follower < 0 && variables.GetValueOrDefault(pair.Dual.Quantity, -1) >= links.Length
                    select (levels.PlaceOf(pair.Primal.Quantity), pair.Primal.Value, EndOf(pair.Dual))];
        limited = Array.ConvertAll(part.Inequalities, side =>
            !side.IsEquality ? VariableOf(kkt.Pairs[side.Pair].Primal.Quantity)
            : side.Multiplier.Column >= 0 ? VariableOf(kkt.QuantityOfRow(all[side.Multiplier.Column].Origin))
            : -1);
        var rows = Quantities.Where(one => all[one].Role == Role.Stationarity).ToDictionary(one => all[one].Origin, VariableOf);
        stationarity = Array.ConvertAll(part.Quantities, column => rows.GetValueOrDefault(column, -1));

        End EndOf(Side side) => new(
            VariableOf(side.Quantity),
            side.Value / Units[VariableOf(side.Quantity)],
            side.Value == all[side.Quantity].Lower ? 1 : -1);
    }

    /// <summary>With no plan given. Solvers work on copies.</summary>
    public LinearProgram Program { get; private init; }

    /// <summary>By variable: the quantity that it is. The leader's come first.</summary>
    public int[] Quantities { get; }

    public double[] Units { get; }

    /// <summary>Each inequality that is no half of an equality, with where its slack and its multiplier are zero.</summary>
    public (int Inequality, End Slack, End Multiplier)[] Pairs { get; private init; }

    /// <summary>Whether a shift has left a variable no value.</summary>
    public bool HasCrossedBounds { get; private init; }

    /// <summary>Each variable whose gradient holds one of its follower's, with that one.</summary>
    public static IEnumerable<(int Own, int Other)> CurvatureOf(KktSystem kkt) =>
        from row in kkt.HasSquares ? kkt.Quantities : []
        where row.Role == Role.Stationarity
        from term in row.Terms!
        where kkt.IsFollowers(term.Column)
        select (row.Origin, term.Column);

    /// <summary>The parts, each with its conditions if it has squares.</summary>
    public static FollowerPart[] Attach(Levels levels, FollowerPart[] parts, Deadline deadline)
    {
        var (kkt, all) = (levels.Kkt, levels.Kkt.Quantities);
        int[] partOf = Arrays.Filled(all.Count, -1);
        foreach (var (index, part) in parts.Index())
        {
            Array.ForEach(part.Quantities, column => partOf[column] = index);
        }

        // A row with no multiplier is implied, and left out.
        foreach (var (index, dual) in all.Index().Where(one => one.Item.IsDual))
        {
            int owner = dual.Role == Role.Multiplier ? kkt.QuantityOfRow(dual.Origin) : dual.Origin;
            partOf[index] = partOf[owner] =
                all[owner].Terms?.Select(term => partOf[term.Column]).Append(-1).Max() ?? partOf[owner];
        }

        ILookup<int, int> members = Enumerable.Range(0, partOf.Length).ToLookup(index => partOf[index]);
        HashSet<int> curved = [.. CurvatureOf(kkt).Select(factors => partOf[factors.Own])];
        return [.. parts.Select((part, index) =>
            curved.Contains(index) ? part with { Conditions = new(levels, part, members[index], deadline) } : part)];
    }

    public int VariableOf(int quantity) => variables[quantity];

    /// <summary>Those of a part whose limits and costs have other constants. It must have no gates.</summary>
    public PartConditions Of(FollowerPart shifted)
    {
        LinearProgram program = Program.Copy();
        foreach (var (side, variable) in shifted.Inequalities.Zip(limited).Where(one => one.Second >= 0))
        {
            (side.Sign * side.Factor.Value > 0 ? program.Lower : program.Upper)[variable] =
                side.Limit.Constant.Value / Units[variable];
        }

        foreach (var (cost, row) in shifted.Costs.Zip(stationarity).Where(one => one.Second >= 0))
        {
            foreach (double[] bounds in ((double[][])[program.Lower, program.Upper]).Where(own => double.IsFinite(own[row])))
            {
                bounds[row] = -cost.Constant.Value / Units[row];
            }
        }

        return this with
        {
            Program = program,
            HasCrossedBounds = program.Lower.Zip(program.Upper).Any(ends => ends.First > ends.Second),
            Pairs = Array.ConvertAll(Pairs, pair => (pair.Inequality, Moved(pair.Slack), Moved(pair.Multiplier))),
        };

        End Moved(End end) => end with { Value = (end.Sign > 0 ? program.Lower : program.Upper)[end.Variable] };
    }

    /// <summary>Gives a copy of the program the bounds of a box of plans, in which the gates are decided.</summary>
    public void Load(LinearProgram copy, double[] lower, double[] upper)
    {
        Program.CopyTo(copy);
        for (int column = 0; column < links.Length; column++)
        {
            copy.Lower[column] = lower[links[column]] / Units[column];
            copy.Upper[column] = upper[links[column]] / Units[column];
        }

        foreach (var (_, _, side) in gates.Where(gate => lower[gate.Place] != gate.Value))
        {
            side.HoldIn(copy);
        }
    }

    /// <summary>A value of a variable, with the sign 1 if that is its lower bound and else -1.</summary>
    public readonly record struct End(int Variable, double Value, int Sign)
    {
        public double DistanceOf(double[] values) => Math.Max(0, Sign * (values[Variable] - Value));

        public void HoldIn(LinearProgram program) => program.Lower[Variable] = program.Upper[Variable] = Value;
    }
}
