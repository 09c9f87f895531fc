using Bilevel.Reformulation;

namespace Bilevel.Search;

/// <summary>The bounds that a literal puts on one variable of a block.</summary>
internal readonly record struct Restriction(int Block, int Variable, double Lower, double Upper);

/// <summary>What the master's literals mean for the blocks.</summary>
internal sealed class Choices(ComplementarityProgram program)
{
    public ComplementarityProgram Program { get; } = program;

    public int PairCount { get; } = program.Pairs.Length;

    public int Count { get; } = program.Pairs.Length + program.Integers.Length;

    /// <summary>After the pairs and the integer columns come the activities, which only nogoods ask to decide.</summary>
    public int CountWithActivities => Count + Program.Activities.Length;

    private Dictionary<int, int> ByQuantity => field ??= Enumerable.Range(PairCount, CountWithActivities - PairCount)
        .ToDictionary(choice => Program.Blocks[IntegerOf(choice).Block].Quantities[IntegerOf(choice).Variable]);

    public IntegerColumn IntegerOf(int choice) =>
        choice < Count ? Program.Integers[choice - PairCount] : Program.Activities[choice - Count];

    /// <summary>The choice of an integer column or an activity.</summary>
    public int ChoiceOf(int quantity) => ByQuantity[quantity];

    /// <summary>A value of such a quantity in the steps that its literals count.</summary>
    public double StepsOf(int quantity, double value) =>
        IntegerOf(ChoiceOf(quantity)).StepsAt(value * Program.LocationOf(quantity).Value);

    public Restriction RestrictionOf(Literal literal)
    {
        if (literal.Choice < PairCount)
        {
            var (block, variable, value) =
                literal.IsLowerBound ? Program.Pairs[literal.Choice].Primal : Program.Pairs[literal.Choice].Dual;
            return new(block, variable, value, value);
        }

        IntegerColumn column = IntegerOf(literal.Choice);
        double limit = column.BoundAt(literal.Limit, literal.IsLowerBound);
        return literal.IsLowerBound
            ? new(column.Block, column.Variable, limit, double.PositiveInfinity)
            : new(column.Block, column.Variable, double.NegativeInfinity, limit);
    }

    /// <summary>The literals that give a choice one value.</summary>
    public Literal[] Fix(int choice, double value) =>
        choice >= PairCount ? [Literal.AtLeast(choice, value), Literal.AtMost(choice, value)]
        : value == 1 ? [Literal.PrimalSide(choice)]
        : [Literal.DualSide(choice)];

    /// <summary>By literal code, the value that holds with no choice made.</summary>
    public double[] InitialValues()
    {
        double[] values = new double[2 * CountWithActivities];
        for (int choice = 0; choice < CountWithActivities; choice++)
        {
            var (lower, upper) = (0.0, 1.0);
            if (choice >= PairCount)
            {
                var (block, variable, step) = IntegerOf(choice);
                (lower, upper) =
                    (Program.Blocks[block].Program.Lower[variable] / step, Program.Blocks[block].Program.Upper[variable] / step);
            }

            (values[Literal.AtLeast(choice, 0).Code], values[Literal.AtMost(choice, 0).Code]) =
                (Math.Ceiling(lower), Math.Ceiling(-upper));
        }

        return values;
    }

    /// <summary>
    /// The nogoods that keep bounds from crossing: two literals that ask different values of one variable, such as both ends
    /// of a box, and a literal that asks for a value outside the bounds. An integer column in a pair is binary,
    /// and its pairs only meet its own two literals: through those they rule each other out, with a linear number of nogoods.
    /// </summary>
    public List<Nogood> Contradictions()
    {
        List<Nogood> nogoods = [];
        var byVariable = Array.ConvertAll(Program.Blocks, block => new List<Literal>?[block.Program.Size]);
        for (int place = 0; place < 2 * Count; place++)
        {
            // The integers' literals go first.
            int code = (place + (2 * PairCount)) % (2 * Count);
            var literal = new Literal(code, code & 1);
            Restriction asked = RestrictionOf(literal);
            var (lower, upper) = (Program.Blocks[asked.Block].Program.Lower, Program.Blocks[asked.Block].Program.Upper);
            if (literal.Choice < PairCount && (asked.Lower > upper[asked.Variable] || asked.Upper < lower[asked.Variable]))
            {
                nogoods.Add(new([literal]));
            }

            ref List<Literal>? earlier = ref byVariable[asked.Block][asked.Variable];
            foreach (Literal other in earlier ?? [])
            {
                Restriction given = RestrictionOf(other);
                if (other.Choice != literal.Choice && (asked.Lower > given.Upper || asked.Upper < given.Lower))
                {
                    nogoods.Add(new([literal, other]));
                }
            }

            if (literal.Choice >= PairCount || earlier is null || earlier[0].Choice < PairCount)
            {
                (earlier ??= []).Add(literal);
            }
        }

        return nogoods;
    }
}
