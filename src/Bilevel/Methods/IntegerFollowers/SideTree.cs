using Bilevel.Reformulation;
using Bilevel.Search;

namespace Bilevel.Methods;

/// <summary>A tree over another program of the same model, which shares the problem's best point.</summary>
internal sealed class SideTree : IPointJudge, IDisposable
{
    private readonly Problem problem;
    private readonly Incumbent incumbent;
    private readonly double unit;

    /// <param name="problem">The problem.</param>
    /// <param name="program">With the problem's quantities first.</param>
    /// <param name="limits">For the tree.</param>
    /// <param name="settings">How to search.</param>
    public SideTree(Problem problem, ComplementarityProgram program, Limits limits, TreeSettings settings)
    {
        (this.problem, unit, incumbent) = (problem, program.Unit / problem.Program.Unit, new(program, problem.Gap, this));
        Tree = new(program, incumbent, limits, settings);
    }

    public TreeSearch Tree { get; }

    /// <summary>In the units of the problem's program.</summary>
    public double Bound => unit * Tree.Bound;

    /// <inheritdoc cref="TreeSearch.Advance"/>
    public Status Advance(long iterations, Action? onStep, Meter turn)
    {
        if (problem.Incumbent.Best is { Ray: null } best)
        {
            incumbent.Offer(best.Values, best.Objective / unit, ray: null);
        }

        return Tree.Advance(iterations, onStep, turn);
    }

    public bool Accept(double[] point, double objective, double error) =>
        problem.Incumbent.Offer(point[..problem.Kkt.Quantities.Count], objective / problem.Program.Unit, ray: null);

    public bool AcceptRay(double[] point, double[] ray) => problem.Incumbent.Offer(
        point[..problem.Kkt.Quantities.Count], double.NegativeInfinity, ray[..problem.Kkt.Quantities.Count]);

    public void Dispose() => Tree.Release();
}
