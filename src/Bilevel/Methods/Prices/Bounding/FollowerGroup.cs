namespace Bilevel.Methods;

/// <summary>
/// Some followers that are searched together, and the two halves that are searched before them. The <see cref="ReplyTree"/> makes
/// passes with rising thresholds, each meant to take a few times as long as the last.
/// </summary>
internal sealed class FollowerGroup
{
    // A share of the guessed gain.
    private const double FirstStep = 0.1;

    // The step changes by this factor when a pass takes less than the shortest or more than the longest multiple of the last.
    private const double StepFactor = 1.5;
    private const int ShortestPass = 2;
    private const int LongestPass = 5;

    private double rootBound;
    private double ownGain;
    private double step;
    private long lastPass;
    private long? startOfPass;

    public FollowerGroup(int[] members, FollowerGroup[] halves)
    {
        (Members, Halves) = (members, halves);
        Array.ForEach(halves, half => half.Parent = this);
    }

    /// <summary>Places among the model's followers.</summary>
    public int[] Members { get; }

    public FollowerGroup[] Halves { get; }

    public FollowerGroup? Parent { get; private set; }

    /// <summary>The search, while it runs.</summary>
    public ReplyTree? Tree { get; private set; }

    /// <summary>What has been proved beyond the group's part of the root's bound.</summary>
    public double Gain { get; private set; }

    public long Effort { get; set; }

    public bool IsDone { get; private set; }

    public IEnumerable<FollowerGroup> Singles => Halves.Length == 0 ? [this] : Halves.SelectMany(half => half.Singles);

    /// <param name="tree">The search.</param>
    /// <param name="bound">The group's part of the root's bound.</param>
    /// <param name="guess">A positive guess at the gain.</param>
    public void Begin(ReplyTree tree, double bound, double guess) =>
        (Tree, rootBound, step) = (tree, bound, FirstStep * Math.Max(Gain, guess));

    /// <summary>Works on one node of the tree.</summary>
    /// <param name="cutoff">No more than this needs to be proved.</param>
    public void Step(double cutoff)
    {
        ReplyTree tree = Tree!;
        if (startOfPass is null)
        {
            startOfPass = Effort;
            tree.BeginPass(rootBound + Gain + step);
        }

        tree.Threshold = Math.Min(tree.Threshold, cutoff);
        Status status = tree.Step();
        IsDone = status == Status.Unproven;
        if (status == Status.Optimal)
        {
            long pass = Effort - startOfPass.Value;
            step *= pass < ShortestPass * lastPass || lastPass == 0 ? StepFactor
                : pass > LongestPass * lastPass ? 1 / StepFactor
                : 1;
            (lastPass, startOfPass) = (pass, null);
            ownGain = Math.Max(ownGain, tree.Threshold - rootBound);
            UpdateGain();
            IsDone = tree.HasMetPoint || tree.Threshold >= cutoff || !double.IsFinite(rootBound + Gain + step);
        }

        Tree = IsDone ? null : tree;
    }

    private void UpdateGain()
    {
        Gain = Math.Max(ownGain, Halves.Sum(half => half.Gain));
        Parent?.UpdateGain();
    }
}
