namespace Bilevel.Methods;

/// <summary>
/// Runs a <see cref="ReplyTree"/> with rising thresholds. A pass proves nothing until it ends, and its effort is about
/// exponential in its threshold. So each step is set from the last two passes, for the next to take a few times as long.
/// </summary>
internal sealed class Passes
{
    // As a share of the known or guessed gain.
    private const double FirstStep = 0.1;

    private const double Growth = 3;

    // What a step may be multiplied by from one pass to the next.
    private const double LeastChange = 0.3, MostChange = 1.5;

    private readonly BranchingTrials trials;
    private double step;
    private double next;

    // In LPs: the length of the last pass, and the tree's count when the present one began.
    private long lastPass;
    private long? startOfPass;

    // Whether the present pass repeats the last with the other way of branching.
    private bool isTrial;

    /// <param name="tree">The search.</param>
    /// <param name="root">The bound of its root.</param>
    /// <param name="gain">What is known to hold beyond that. The first two passes only get so far, to learn their effort.</param>
    /// <param name="guess">A positive guess at how far the optimum is beyond it.</param>
    /// <param name="trials">Those of the model.</param>
    public Passes(ReplyTree tree, double root, double gain, double guess, BranchingTrials trials)
    {
        (Tree, this.trials, Bound, step) = (tree, trials, root, FirstStep * Math.Max(gain, guess));
        next = root + Math.Max(gain - step, step);
    }

    public ReplyTree Tree { get; }

    public double Bound { get; private set; }

    /// <summary>Works on one node of the tree, and returns false once there is no more to prove.</summary>
    /// <param name="cutoff">The pass goes no higher than this.</param>
    public bool Step(double cutoff)
    {
        if (startOfPass is null)
        {
            startOfPass = Tree.Solves;
            Tree.BeginPass(isTrial ? Tree.Threshold : next, isTrial ? !Tree.UsesCircuits : trials.UsesCircuits);
        }

        bool hasLost = isTrial && Tree.Solves - startOfPass > lastPass / BranchingTrials.Margin;
        Tree.Threshold = hasLost ? double.NegativeInfinity : Math.Min(Tree.Threshold, cutoff);
        Status status = Tree.Step();
        if (status != Status.Optimal)
        {
            return status != Status.Unproven;
        }

        (long pass, startOfPass) = (1 + Tree.Solves - startOfPass.Value, null);
        if (isTrial)
        {
            (trials.UsesCircuits, lastPass) = pass <= lastPass / BranchingTrials.Margin
                ? (Tree.UsesCircuits, pass)
                : (trials.UsesCircuits, lastPass);
            isTrial = false;
            return true;
        }

        double rise = lastPass == 0 ? 1 : Math.Log((double)pass / lastPass, Growth);
        step /= Math.Clamp(rise, 1 / MostChange, 1 / LeastChange);
        (lastPass, Bound, next) = (pass, Math.Max(Bound, Tree.Threshold), Tree.Threshold + step);
        isTrial = !Tree.HasMetPoint && trials.Claims(pass);
        return !Tree.HasMetPoint && double.IsFinite(next);
    }
}
