using Bilevel.Lp;
using Bilevel.Reformulation;

namespace Bilevel.Methods;

/// <summary>The KKT system without its pairs but with the rows of <see cref="StrongDuality"/>, as one scaled LP.</summary>
internal sealed class DualityRoot
{
    // In a quantity's own unit.
    private const double LargestBound = 1 << 16;

    // A part's duality gap is left out if even so its largest term is so many times a typical one.
    private const double MostSpread = 1e7;

    private readonly Problem problem;

    /// <exception cref="OperationCanceledException">The deadline has passed.</exception>
    public DualityRoot(Problem problem, Limits limits)
    {
        this.problem = problem;
        using ProvedBounds proved = new(problem.Program.Blocks, limits);
        var duality = new StrongDuality(problem.Kkt, proved.BoundOf, own => LargestBound * UnitOf(own), limits.Deadline);
        List<Quantity> all = duality.Quantities;
        duality.Gaps.FindAll(gap => IsLopsided(all[gap].Terms!))
            .ForEach(gap => all[gap] = new(Role.Product, 0, double.NegativeInfinity, double.PositiveInfinity, []));
        (Program, int[] quantities) = Block.Unsplit(all, problem.Kkt.Objective, limits.Deadline);
        Scaling.Apply(Program, limits.Deadline);
        Scaling.NormaliseCosts(Program);
        (Variables, Facets) = (new int[quantities.Length], new Facet?[Program.Rows]);
        foreach (var (variable, quantity) in quantities.Index())
        {
            Variables[quantity] = variable;
        }

        duality.Facets.ForEach(facet => Facets[Variables[facet.Row] - Program.Columns] = facet);
        Array.ForEach(problem.Program.Blocks, TakeReachOf);
    }

    public LinearProgram Program { get; }

    /// <summary>By quantity: its variable in the LP.</summary>
    public int[] Variables { get; }

    /// <summary>By row: the facet that it is, if any.</summary>
    public Facet?[] Facets { get; }

    /// <summary>About what its solve takes, as a <see cref="Meter"/> counts it.</summary>
    public static long EffortFor(Problem problem)
    {
        // Each term of the leader in a follower's row or cost makes a product, which takes a column and up to two facets.
        var (kkt, blocks, products) = (problem.Kkt, problem.Program.Blocks, 0L);
        foreach (var (index, row) in kkt.Quantities.Index())
        {
            foreach (Entry term in row.Role == Role.Stationarity || kkt.IsFollowers(index) ? row.Terms ?? [] : [])
            {
                products += kkt.IsLeadersVariable(term.Column) ? 1 : 0;
            }
        }

        return (blocks.Sum(block => block.Program.Rows) + (2 * products))
            * Engines.SparsePivotEffort(blocks.Sum(block => block.Program.Size) + (3 * products));
    }

    // In the trees' blocks, which have no huge coefficients.
    private double UnitOf(int quantity) => 1 / problem.Program.LocationOf(quantity).Value;

    // The rounding errors of such a gap's largest term would outweigh the others.
    private bool IsLopsided(Entry[] terms)
    {
        double[] sizes = [.. from term in terms
                             where term.Column < problem.Kkt.Quantities.Count
                             let size = Math.Abs(term.Value * UnitOf(term.Column))
                             orderby size
                             select size];
        return sizes.Length > 0 && sizes[^1] > MostSpread * sizes[(sizes.Length - 1) / 4];
    }

    // A large bound in a gap drags the multipliers' units down, and ties must still be charged at their true sizes.
    private void TakeReachOf(Block block)
    {
        for (int column = 0; column < block.Program.Columns; column++)
        {
            int variable = Variables[block.Quantities[column]];
            double reach = block.Program.Scales.Reach[column] * block.Units[column] / Program.Scales.Units[variable];
            Program.Scales.Reach[variable] = Math.Max(Program.Scales.Reach[variable], reach);
        }
    }
}
