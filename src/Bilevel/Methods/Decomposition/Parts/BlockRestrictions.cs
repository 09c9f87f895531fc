using Bilevel.Reformulation;
using Bilevel.Search;

namespace Bilevel.Methods;

/// <summary>
/// Puts any set of decisions on a program's blocks in place of the last, and leaves a block solved if its own are the same.
/// </summary>
/// <param name="program">Whose pairs are the first choices.</param>
/// <param name="integers">The other choices.</param>
/// <param name="blocks">Whose bounds are changed.</param>
internal sealed class BlockRestrictions(ComplementarityProgram program, IntegerColumn[] integers, BlockState[] blocks)
{
    private readonly Choices choices = new(program with { Integers = integers });
    private readonly List<Restriction>[] applied = Array.ConvertAll(blocks, _ => new List<Restriction>());
    private readonly List<Restriction>[] wanted = Array.ConvertAll(blocks, _ => new List<Restriction>());

    /// <summary>False if bounds cross.</summary>
    public bool Apply(List<Literal> decisions)
    {
        Array.ForEach(wanted, list => list.Clear());
        foreach (Literal decision in decisions)
        {
            Restriction asked = choices.RestrictionOf(decision);
            wanted[asked.Block].Add(asked);
        }

        bool holds = true;
        for (int index = 0; index < blocks.Length; index++)
        {
            var (root, bounds) = (program.Blocks[index].Program, blocks[index].Program);
            blocks[index].IsStale |= !wanted[index].SequenceEqual(applied[index]);
            foreach (var (_, variable, _, _) in applied[index])
            {
                (bounds.Lower[variable], bounds.Upper[variable]) = (root.Lower[variable], root.Upper[variable]);
            }

            foreach (var (_, variable, lower, upper) in wanted[index])
            {
                bounds.Lower[variable] = Math.Max(bounds.Lower[variable], lower);
                bounds.Upper[variable] = Math.Min(bounds.Upper[variable], upper);
                holds &= bounds.Lower[variable] <= bounds.Upper[variable];
            }

            (applied[index], wanted[index]) = (wanted[index], applied[index]);
        }

        return holds;
    }
}
