namespace Bilevel.Lp;

/// <summary>
/// A mixed-integer program that is solved again and again with other bounds and costs, each time from the last root's basis:
/// depth first, with one dual step to rate each branch, and with reduced-cost fixing. It is made for thousands of small solves,
/// where a general solver spends its time on setting up. Every bound that prunes has passed <see cref="CheckedLp"/>.
/// </summary>
/// <param name="program">Scaled. The owner changes its bounds and costs between solves.</param>
/// <param name="integers">The columns that must be whole in the program's original units.</param>
/// <param name="limits">For all solves.</param>
internal sealed class BranchAndBound(LinearProgram program, int[] integers, Limits limits) : IDisposable
{
    private const double LeastRise = 1e-9;

    private readonly CheckedLp lp = new(program, limits);
    private readonly double[] units = program.Scales.Units;
    private readonly Stack<Change> changes = [];
    private readonly Stack<(int Changes, Change Other)> forks = [];
    private IRival? rival;

    /// <summary>By variable, scaled: the best point of the last solve, unless it found none or none better.</summary>
    public double[]? Best { get; private set; }

    /// <summary>How far that point's objective may be off, as a share of the sizes of its terms.</summary>
    public double Blur { get; private set; }

    public long Nodes { get; private set; }

    private double Cutoff => rival?.Cutoff ?? double.PositiveInfinity;

    /// <summary>False if the relaxation is unbounded. Then so is the program, if it has a point.</summary>
    /// <param name="known">A point that has to be beaten, if any.</param>
    /// <param name="mostNodes">With fewer than all, the best point may not be found.</param>
    public bool Solve(IRival? known, long mostNodes = long.MaxValue)
    {
        (Best, Blur, rival) = (null, Tolerance.Tie, known);
        bool isBounded = true;
        for (long nodes = 0; isBounded && (nodes < mostNodes || Best is null); nodes++)
        {
            limits.Deadline.ThrowIfPassed();
            Nodes++;
            if (Visit(out isBounded) is var (first, other))
            {
                lp.Push();
                forks.Push((changes.Count, other));
                Apply(first);
            }
            else if (!TakeOtherBranch())
            {
                break;
            }
        }

        while (TakeOtherBranch())
        {
        }

        Undo(0);
        return isBounded;
    }

    public void Dispose() => lp.Dispose();

    // The two branches, or null if the node is closed.
    private (Change First, Change Other)? Visit(out bool isBounded)
    {
        LpStatus status = lp.Decide(Cutoff);
        status = status == LpStatus.Unbounded ? lp.SolveExactly(needsBound: true) : status;
        isBounded = status != LpStatus.Unbounded;
        while (status == LpStatus.Optimal && rival?.MayBeBeatenWithin(lp) != false)
        {
            var branches = Branches();
            if (rival?.NeedsExactSolve(lp, isWhole: branches is null) != true)
            {
                if (branches is not null)
                {
                    FixByReducedCosts();
                    return branches;
                }

                if (TakesPoint())
                {
                    return null;
                }
            }

            status = lp.SolveExactly(needsBound: true);
        }

        return null;
    }

    // Keeps the node's whole optimum if it is better. False if it is in doubt.
    private bool TakesPoint()
    {
        var vertex = new Vertex(program, lp);
        Array.ForEach(integers, column => vertex.Round(column, Math.Round(ValueOf(column)) / units[column]));
        if (vertex.IsInDoubt())
        {
            return false;
        }

        double[] point = vertex.Values;
        if ((rival is null ? new RoundedRival(program, point, step: null) : rival.BeatenBy(point, lp)) is IRival next)
        {
            // The proof is below the true value by about the error that the numbers have either way.
            double error = 2 * (Math.Abs(Kernel.Dot(program.Cost, point) - lp.Proof.Value) + lp.Proof.Error);
            double size = Kernel.SizeOfDot(program.Cost, point);
            (Best, rival) = (point, next);
            Blur = error < Tolerance.Tie * size ? (error / size) + Tolerance.Rounding : Tolerance.Tie;
        }

        return true;
    }

    private double ValueOf(int column) => lp.Values[column] * units[column];

    private (Change First, Change Other)? Branches()
    {
        (Change, Change)? best = null;
        double highest = 0;
        foreach (int column in integers)
        {
            double value = ValueOf(column), floor = Math.Floor(value);
            Change down = new(column, IsLower: false, floor / units[column]), up =
                new(column, IsLower: true, (floor + 1) / units[column]);
            if (Math.Abs(value - Math.Round(value)) > (lp.Exact is null ? Tolerance.Integer : 0)
                && down.Bound >= program.Lower[column] && up.Bound <= program.Upper[column])
            {
                var (fall, rise) = (LeastRise + lp.Probe(column, down.Bound), LeastRise + lp.Probe(column, up.Bound));
                (best, highest) = fall * rise > highest ? (fall < rise ? (down, up) : (up, down), fall * rise) : (best, highest);
            }
        }

        return best;
    }

    private void FixByReducedCosts()
    {
        double room = Cutoff - lp.Proof.Value;
        foreach (int column in integers)
        {
            double reduced = lp.Proof.Reduced[column], range = program.Upper[column] - program.Lower[column];
            if (reduced != 0 && Math.Abs(reduced) * range > room)
            {
                double length = Math.Floor(room / Math.Abs(reduced) * units[column]) / units[column];
                double near = reduced > 0 ? program.Lower[column] + length : program.Upper[column] - length;
                if (length < range
                    && lp.Proof.ValueWith(column, reduced > 0, near + (Math.Sign(reduced) / units[column])) >= Cutoff)
                {
                    Apply(new(column, IsLower: reduced < 0, near));
                }
            }
        }
    }

    private bool TakeOtherBranch()
    {
        if (!forks.TryPop(out var fork))
        {
            return false;
        }

        Undo(fork.Changes);
        lp.Pop();
        Apply(fork.Other);
        return true;
    }

    private void Apply(Change change) => changes.Push(Swap(change));

    private void Undo(int count)
    {
        while (changes.Count > count)
        {
            Swap(changes.Pop());
        }
    }

    // Gives the change that undoes it.
    private Change Swap(Change change)
    {
        ref double bound = ref (change.IsLower ? program.Lower : program.Upper)[change.Column];
        (double old, bound) = (bound, change.Bound);
        return change with { Bound = old };
    }

    private readonly record struct Change(int Column, bool IsLower, double Bound);
}
