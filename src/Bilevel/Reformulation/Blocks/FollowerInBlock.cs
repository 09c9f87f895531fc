namespace Bilevel.Reformulation;

/// <summary>
/// The only follower as it lies in the block that holds its objective, for the primal-dual inequality. It is made only where
/// every leader's variable in the follower's rows is bounded, since the inequality says nothing otherwise.
/// </summary>
/// <param name="Block">The block.</param>
/// <param name="ObjectiveRow">The block's variable for the follower's minimised objective, a row without bounds.</param>
/// <param name="Links">
/// By the block's variable: null for the leader's and the objective; else its terms in the leader's columns.
/// </param>
/// <param name="IntegerLinks">The linking columns, by place among the integers, if all of them are integer; else none.</param>
internal sealed record FollowerInBlock(int Block, int ObjectiveRow, Entry[]?[] Links, int[] IntegerLinks)
{
    public static FollowerInBlock Of(KktSystem kkt, Target objective, Block block, IntegerColumn[] integers)
    {
        var program = block.Program;
        var links = new Entry[]?[program.Size];
        bool[] isLink = new bool[program.Columns];
        for (int variable = 0; variable < program.Size; variable++)
        {
            if (kkt.IsFollowers(block.Quantities[variable]))
            {
                links[variable] = variable < program.Columns ? [] : LeadersTerms(variable - program.Columns);
            }
        }

        List<int> integerLinks = [];
        for (int index = 0; index < integers.Length; index++)
        {
            if (integers[index].Block == objective.Block && isLink[integers[index].Variable])
            {
                integerLinks.Add(index);
                isLink[integers[index].Variable] = false;
            }
        }

        return new(objective.Block, objective.Variable, links, Array.IndexOf(isLink, true) < 0 ? [.. integerLinks] : []);

        Entry[] LeadersTerms(int row)
        {
            List<Entry> terms = [];
            for (int k = program.Matrix.Starts[row]; k < program.Matrix.Starts[row + 1]; k++)
            {
                int column = program.Matrix.Columns[k];
                if (links[column] is null)
                {
                    terms.Add(new(column, program.Matrix.Values[k]));
                    isLink[column] = true;
                }
            }

            return [.. terms];
        }
    }
}
