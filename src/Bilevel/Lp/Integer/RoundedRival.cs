namespace Bilevel.Lp;

/// <summary>
/// A point z° that is beaten in floating point.
/// <para>
/// A gain counts unless it is a tie of the objective. But a penalty that no point avoids can make that tie larger than the other
/// costs. Points are then compared by what moves: for the d of any <see cref="DualBound"/>, z gains d'(z° - z), and a penalised
/// variable that stays where it is drops out of that sum.
/// </para>
/// </summary>
internal sealed class RoundedRival : IRival
{
    private readonly LinearProgram program;
    private readonly double? step;
    private readonly double leastGain;

    // The least size of a cost that is not zero.
    private readonly double smallest = double.PositiveInfinity;

    // By variable: z° and the sizes of its terms. Null where the objective's value tells enough.
    private readonly (double Value, double Size)[]? point;

    /// <param name="program">With the costs of this solve.</param>
    /// <param name="values">By column.</param>
    /// <param name="step">
    /// A better point is better by at least this; 0 if nothing is known. Null if the best value is wanted, and not its point.
    /// </param>
    public RoundedRival(LinearProgram program, double[] values, double? step)
    {
        double value = 0, size = 0;
        for (int column = 0; column < program.Columns; column++)
        {
            double cost = program.Cost[column];
            (value, size) = (value + (cost * values[column]), size + Math.Abs(cost * values[column]));
            smallest = cost == 0 ? smallest : Math.Min(smallest, Math.Abs(cost));
        }

        double tie = Tolerance.Tie * (1 + size);
        (this.program, this.step) = (program, step);
        leastGain = step is not double known ? tie : known > 0 ? 0.999 * known : Math.Min(tie, Tolerance.Verified * smallest);
        bool isBlurred = leastGain < tie;
        Cutoff = value - leastGain + (isBlurred ? tie : 0);
        point = isBlurred ? [.. Enumerable.Range(0, program.Size).Select(own => program.Measure(own, values))] : null;
    }

    public double Cutoff { get; }

    public bool NeedsExactSolve(CheckedLp lp, bool isWhole) => MayHideCost(lp) && (isWhole || !Gains(lp.Proof));

    public bool MayBeBeatenWithin(CheckedLp lp) =>
        lp.Proof.Value < Cutoff && (point is null || MayHideCost(lp) || Gains(lp.Proof));

    public IRival? BeatenBy(double[] values, CheckedLp lp) =>
        (point is null ? Kernel.Dot(program.Cost, values) < Cutoff : Gains(program.Cost, variable => values[variable]))
            ? new RoundedRival(program, values, step)
            : null;

    // Beside the duals that a penalty brings, a real reduced cost passes for zero.
    private bool MayHideCost(CheckedLp lp) =>
        point is not null && lp.Exact is null && lp.Proof.Error > Tolerance.HiddenCost * smallest;

    private bool Gains(DualBound proof) =>
        Gains(proof.Reduced, variable => (proof.Reduced[variable] > 0 ? program.Lower : program.Upper)[variable]);

    private bool Gains(double[] costs, Func<int, double> valueOf)
    {
        double gain = 0, size = 0;
        foreach (var (variable, own) in point!.Index())
        {
            if (Math.Abs(costs[variable]) > Tolerance.Verified * smallest
                && own.Value - valueOf(variable) is var move && Math.Abs(move) > Tolerance.Tie * own.Size)
            {
                (gain, size) = (gain + (costs[variable] * move), size + Math.Abs(costs[variable] * move));
            }
        }

        return gain > Math.Max(leastGain, Tolerance.Rounding * size);
    }
}
