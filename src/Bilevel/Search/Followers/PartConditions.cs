using Bilevel.Lp;
using Bilevel.Reformulation;

namespace Bilevel.Search;

/// <summary>
/// The optimality conditions of a <see cref="FollowerPart"/> without its pairs, as a scaled linear program. The leader's variables
/// stay in it as columns, so that no limit and no price is ever rounded.
/// </summary>
internal sealed class PartConditions
{
    private readonly Dictionary<int, int> variables;
    private readonly (int Place, int Variable)[] links;

    // What holds unless a place in the plan has a value.
    private readonly (int Place, double Value, End Side)[] gates;

    /// <param name="levels">The system, and the places in a plan.</param>
    /// <param name="part">The part.</param>
    /// <param name="own">The quantities of its variables, rows, multipliers and stationarity.</param>
    /// <param name="deadline">When to give up.</param>
    public PartConditions(Levels levels, FollowerPart part, IEnumerable<int> own, Deadline deadline)
    {
        KktSystem kkt = levels.Kkt;
        Quantities = [.. part.Links.Select(place => levels.Leaders[place]).Concat(own)
            .OrderBy(quantity => kkt.Quantities[quantity].Terms is not null)];
        variables = Quantities.Index().ToDictionary(one => one.Item, one => one.Index);
        (Program, _) = Block.Unsplit(
            [.. Quantities.Select(quantity => kkt.Quantities[quantity].Renumbered(VariableOf))], new(0, []), deadline);
        Units = Scaling.Apply(Program, deadline);
        links = [.. part.Links.Index().Select(link => (link.Item, link.Index))];
        Pairs = [.. from side in part.Inequalities.Index()
                    where !side.Item.IsEquality
                    let pair = kkt.Pairs[side.Item.Pair]
                    select (side.Index, EndOf(pair.Primal), EndOf(pair.Dual))];
        gates = [.. from pair in kkt.Gates.Count > 0 ? kkt.Pairs : []
                    where pair.Follower < 0 && variables.GetValueOrDefault(pair.Dual.Quantity, -1) >= links.Length
                    select (levels.PlaceOf(pair.Primal.Quantity), pair.Primal.Value, EndOf(pair.Dual))];

        End EndOf(Side side) => VariableOf(side.Quantity) is var variable
            ? new(variable, side.Value / Units[variable], side.Value == kkt.Quantities[side.Quantity].Lower ? 1 : -1)
            : default;
    }

    /// <summary>With no plan given. Solvers work on copies.</summary>
    public LinearProgram Program { get; }

    /// <summary>By variable: the quantity that it is. The leader's come first.</summary>
    public int[] Quantities { get; }

    public double[] Units { get; }

    /// <summary>Each inequality that is no half of an equality, with the ends at which its slack and its multiplier are zero.</summary>
    public (int Inequality, End Slack, End Multiplier)[] Pairs { get; }

    public int VariableOf(int quantity) => variables[quantity];

    /// <summary>Gives a copy of the program the bounds of a box of plans, in which the gates are decided.</summary>
    public void Load(LinearProgram copy, double[] lower, double[] upper)
    {
        Program.CopyTo(copy);
        foreach (var (place, variable) in links)
        {
            (copy.Lower[variable], copy.Upper[variable]) = (lower[place] / Units[variable], upper[place] / Units[variable]);
        }

        foreach (var (place, value, side) in gates)
        {
            if (lower[place] != value)
            {
                side.HoldIn(copy);
            }
        }
    }

    /// <summary>A value of a variable, with the sign 1 if that is its lower bound and else -1.</summary>
    public readonly record struct End(int Variable, double Value, int Sign)
    {
        public double DistanceOf(double[] values) => Math.Max(0, Sign * (values[Variable] - Value));

        public void HoldIn(LinearProgram program) => program.Lower[Variable] = program.Upper[Variable] = Value;
    }
}
