using System.Diagnostics.CodeAnalysis;
using Bilevel.Lp;

namespace Bilevel.Methods;

/// <summary>
/// Solves a <see cref="SpreadProgram"/> bit by bit, with rounds of cuts. That has several rows for each two items of each
/// follower, too many for a simplex method, so its multipliers come from a <see cref="HybridGradient"/>.
/// </summary>
internal sealed class SpreadSolve
{
    // A round of cuts waits for so many steps, or for this share of all so far.
    private const int ShortestRound = 500;
    private const double RoundShare = 0.3;

    private readonly SpreadProgram spreads;
    private readonly Limits limits;
    private HybridGradient gradient;
    private DualBound proof;
    private double[] point;
    private double nextRound = ShortestRound;

    public SpreadSolve(SpreadProgram spreads, Limits limits)
    {
        (this.spreads, this.limits) = (spreads, limits);
        Load(earlier: null);
    }

    public long Steps => gradient.StepsTaken;

    /// <summary>Takes some steps, and returns the bound that they end at.</summary>
    public double Advance()
    {
        if (Steps >= nextRound)
        {
            nextRound = Steps + Math.Max(ShortestRound, RoundShare * Steps);
            if (spreads.Tighten(point))
            {
                Load(gradient);
            }
        }

        gradient.Advance(point, proof.Multipliers);
        double bound = spreads.Constant.Value + proof.BoundObjective();

        // The margin is for the rounding of the program's own data. Huge data overflow single precision, and give no bound.
        bound -= Tolerance.Objective * (spreads.Constant.Size + proof.Magnitude);
        return double.IsFinite(bound) ? bound : double.NegativeInfinity;
    }

    [MemberNotNull(nameof(gradient), nameof(proof), nameof(point))]
    private void Load(HybridGradient? earlier)
    {
        point = Kernel.NewVector(spreads.Program.Size);
        (gradient, proof) = (new(spreads.Program, spreads.Sizes, limits, earlier), new(spreads.Program, point));
    }
}
