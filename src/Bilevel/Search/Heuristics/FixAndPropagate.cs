using Bilevel.Lp;
using Bilevel.Reformulation;

namespace Bilevel.Search;

/// <summary>
/// Looks for a point without the root's optimum, which for a large block may take all the time there is. A
/// <see cref="PropagationDive"/> fixes the leader's columns, and what is left gets its root solved and one trial of the
/// <see cref="AlternatingDirections"/>. That costs as much as all of an easy model, so it waits until a model proves hard.
/// </summary>
internal sealed class FixAndPropagate(ComplementarityProgram program, Incumbent incumbent, Limits limits)
{
    // With fewer of its columns settled, what is left of a block may be as slow as the block.
    private const double LeastSettled = 0.5;

    private bool hasRun;
    private TreeSearch? search;

    public long Iterations => search?.Iterations ?? 0;

    /// <summary>Any thread may call this, and only the first call does anything.</summary>
    public void RunOnce()
    {
        if (!Interlocked.Exchange(ref hasRun, true) && Array.Exists(program.Blocks, block => Engines.IsLarge(block.Program)))
        {
            Run();
        }
    }

    private void Run()
    {
        Dictionary<int, double> fixings = [];
        for (int block = 0; block < program.Blocks.Length; block++)
        {
            if (Engines.IsLarge(program.Blocks[block].Program) && !Dive(block, fixings))
            {
                return;
            }
        }

        if (fixings.Count > 0 && program.Fixing(fixings) is ComplementarityProgram restricted)
        {
            // The status and the bound of a restriction say nothing of the program.
            search = new(restricted, incumbent, limits, TreeSettings.DepthFirst with { IterationLimit = 1 });
            search.Run(null);
        }
    }

    // Adds the values of the leader's columns, by quantity. False if the block has some and they are of no use.
    private bool Dive(int index, Dictionary<int, double> fixings)
    {
        Block block = program.Blocks[index];
        Dictionary<int, double> columns = program.LeadersColumnsIn(index);
        if (columns.Count == 0)
        {
            return true;
        }

        if (PropagationDive.Run(block.Program, columns, limits.Deadline) is not LinearProgram left)
        {
            return false;
        }

        foreach (int column in columns.Keys)
        {
            fixings[block.Quantities[column]] = left.Lower[column] * block.Units[column];
        }

        int settled = Enumerable.Range(0, left.Columns).Count(column => left.Lower[column] == left.Upper[column]);
        return settled >= LeastSettled * left.Columns;
    }
}
