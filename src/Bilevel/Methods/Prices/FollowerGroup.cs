namespace Bilevel.Methods;

/// <summary>
/// Some followers that are searched together, and the two halves that are searched before them. A group has its own copy of the
/// prices, and pays for them what its members' replies use in the root LP's dual. The groups' objectives then add up to the whole, less
/// a rest that the root bounds. So whatever disjoint groups gain over their part of the root's bound adds up too.
/// <para>
/// The <see cref="ReplyTree"/> makes passes with rising thresholds, each meant to take a few times as long as the last.
/// </para>
/// </summary>
internal sealed class FollowerGroup
{
    private const double FirstStep = 0.1;

    private double own;
    private double step;
    private long lastPass;
    private long? startOfPass;

    /// <summary>Halves the followers again and again, keeping those together whose features are alike.</summary>
    /// <param name="members">Places among the model's followers.</param>
    /// <param name="features">By follower: a padded vector of length 1 or 0.</param>
    /// <param name="parent">The group that this is a half of.</param>
    public FollowerGroup(int[] members, double[][] features, FollowerGroup? parent = null)
    {
        (Members, Parent) = (members, parent);
        Halves = members.Length < 2 ? [] : Array.ConvertAll(Halve(members, features), half => new FollowerGroup(half, features, this));
    }

    public int[] Members { get; }

    public FollowerGroup? Parent { get; }

    public FollowerGroup[] Halves { get; }

    /// <summary>The search, while it runs.</summary>
    public ReplyTree? Tree { get; private set; }

    /// <summary>The group's part of the root's bound.</summary>
    public double Base { get; private set; }

    /// <summary>What has been proved beyond <see cref="Base"/>.</summary>
    public double Gain { get; private set; }

    public long Effort { get; set; }

    public bool IsDone { get; private set; }

    public IEnumerable<FollowerGroup> Singles => Halves.Length == 0 ? [this] : Halves.SelectMany(half => half.Singles);

    /// <param name="tree">The search.</param>
    /// <param name="bound">The group's part of the root's bound.</param>
    /// <param name="guess">A positive guess at the gain.</param>
    public void Begin(ReplyTree tree, double bound, double guess) => (Tree, Base, step) = (tree, bound, FirstStep * Math.Max(Gain, guess));

    /// <summary>Works on one node of the tree.</summary>
    /// <param name="cutoff">No more than this needs to be proved.</param>
    public void Step(double cutoff)
    {
        ReplyTree tree = Tree!;
        if (startOfPass is null)
        {
            startOfPass = Effort;
            tree.BeginPass(Base + Gain + step);
        }

        tree.Threshold = Math.Min(tree.Threshold, cutoff);
        Status status = tree.Step();
        if (status == Status.Optimal)
        {
            long pass = Effort - startOfPass.Value;
            step *= pass < 2 * lastPass || lastPass == 0 ? Knob.D : pass > 5 * lastPass ? 1 / 1.5 : 1;
            (lastPass, startOfPass) = (pass, null);
            Raise(tree.Threshold - Base);
        }

        IsDone = status == Status.Unproven || (status == Status.Optimal && (tree.HasMetPoint || tree.Threshold >= cutoff || !double.IsFinite(Base + Gain + step)));
        if (Knob.V > 0 && status != Status.Limit && (Members.Length >= Knob.V || status == Status.Unproven)) Console.Error.WriteLine($"{Members[0]}x{Members.Length} {status} {IsDone} gain {Gain:F0} halves {Halves.Sum(h => h.Gain):F0} eff {Effort / 1e6:F0} solves {tree.Solves}");
        Tree = IsDone ? null : tree;
    }

    /// <summary>Takes note of a proved gain.</summary>
    public void Raise(double gain)
    {
        own = Math.Max(own, gain);
        Gain = Math.Max(own, Halves.Sum(half => half.Gain));
        Parent?.Raise(0);
    }

    // At the median along the line between the halves' centres, which starts as that between two members far apart.
    private static int[][] Halve(int[] members, double[][] features)
    {
        int first = members.MinBy(member => Kernel.Dot(features[member], features[members[0]]));
        int second = members.MinBy(member => Kernel.Dot(features[member], features[first]));
        int[][] halves = [[first], [second]];
        for (int round = 0; round < 8; round++)
        {
            double[] line = new double[features[first].Length];
            Array.ForEach(halves[0], member => Kernel.Add(line, -1.0 / halves[0].Length, features[member]));
            Array.ForEach(halves[1], member => Kernel.Add(line, 1.0 / halves[1].Length, features[member]));
            int[] sorted = [.. members.OrderBy(member => Kernel.Dot(line, features[member]))];
            halves = [sorted[..(sorted.Length / 2)], sorted[(sorted.Length / 2)..]];
        }

        return halves;
    }
}

internal static class Knob
{
    public static readonly double A = Get("KA", 0), B = Get("KB", 1), C = Get("KC", 1), D = Get("KD", 1.5), E = Get("KE", 0.7), F = Get("KF", 0.15), G = Get("KG", 0.1), H = Get("KH", 0), L = Get("KL", 1.5), X = Get("KX", 0), Y = Get("KY", 0), Z = Get("KZ", 1), V = Get("KV", 0);

    private static double Get(string name, double usual) => Environment.GetEnvironmentVariable(name) is string text ? double.Parse(text) : usual;
}
