using Bilevel.Lp;
using Bilevel.Proofs.Checking;
using Bilevel.Reformulation;

namespace Bilevel.Proofs;

/// <summary>The checker's conditions without their pairs, rounded to doubles and split into scaled blocks.</summary>
internal sealed class RoundedProgram
{
    private readonly int withObjective;

    public RoundedProgram(Conditions conditions, Deadline deadline)
    {
        Conditions = conditions;
        Constants = [.. conditions.Quantities.Select(quantity => quantity.Form?.Constant.ToDouble() ?? 0)];
        List<Quantity> quantities = [.. conditions.Quantities.Select((quantity, index) => new Quantity(
            quantity.IsColumn ? Role.Variable : Role.Row,
            index,
            quantity.Bounds.Lower.ToDouble() - Constants[index],
            quantity.Bounds.Upper.ToDouble() - Constants[index],
            quantity.Form?.Terms.Select(term => new Entry(term.Column, term.Value.ToDouble())).ToArray()))];
        var forms = new SparseRows(quantities.Sum(quantity => quantity.Terms?.Length ?? 0));
        foreach (Quantity quantity in quantities)
        {
            Array.ForEach(quantity.Terms ?? [], term => forms.Add(term.Column, term.Value));
            forms.EndRow();
        }

        Forms = forms.Build(quantities.Count);
        Forms.Expand(conditions.Objective, Costs = new double[quantities.Count]);
        HashSet<int> sides = [.. conditions.Pairs.OfType<ExactPair>().Select(pair => pair.Dual.Quantity)];
        Block[] all = Block.Split(quantities, new(0, quantities[conditions.Objective].Terms!), sides.Contains, deadline);
        ILookup<bool, Block> byCosts = all.ToLookup(block => Array.Exists(block.Program.Cost, cost => cost != 0));
        Blocks = [.. byCosts[true], .. byCosts[false].Where(block => block.Program.Rows > 0)];
        withObjective = byCosts[true].Count();
        Unit = Scaling.NormaliseCosts(Array.ConvertAll(Blocks, block => block.Program));
        Places = new (int, int)?[quantities.Count];
        foreach (var (index, block) in Blocks.Index())
        {
            foreach (var (variable, quantity) in block.Quantities.Index())
            {
                Places[quantity] = (index, variable);
            }
        }
    }

    public Conditions Conditions { get; }

    /// <summary>Those with an objective first. A column that is in no row and costs nothing is in none.</summary>
    public Block[] Blocks { get; }

    /// <summary>By quantity.</summary>
    public (int Block, int Variable)?[] Places { get; }

    /// <summary>By quantity: the terms of its form, if it has one.</summary>
    public SparseMatrix Forms { get; }

    /// <summary>By quantity: its coefficient in the objective.</summary>
    public double[] Costs { get; }

    /// <summary>By quantity: the constant of its form, which the blocks leave out.</summary>
    public double[] Constants { get; }

    /// <summary>What 1 of the blocks' objective is in the model.</summary>
    public double Unit { get; }

    public bool HasObjective(int block) => block < withObjective;

    /// <summary>What 1 of a quantity in its block is in the model.</summary>
    public double UnitOf(int quantity) => Places[quantity] is var (block, variable) ? Blocks[block].Units[variable] : 1;

    /// <summary>How far rounding may have moved a finite value of the objective.</summary>
    public double ErrorOf(double objective) =>
        (Tolerance.ProvedBound * (Unit + Math.Abs(objective - Constants[Conditions.Objective])))
        + (Tolerance.Rounding * Math.Abs(objective));
}
