namespace Bilevel.Methods;

/// <summary>Some followers that are searched together, and the two halves that are searched before them.</summary>
internal sealed class FollowerGroup
{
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
    public Passes? Search { get; set; }

    /// <summary>What has been proved beyond the group's part of the root's bound.</summary>
    public double Gain { get; private set; }

    public long Effort { get; set; }

    public bool IsDone { get; set; }

    public IEnumerable<FollowerGroup> Singles => Halves.Length == 0 ? [this] : Halves.SelectMany(half => half.Singles);

    public void Raise(double gain)
    {
        Gain = Math.Max(Gain, gain);
        Parent?.Raise(Parent.Halves.Sum(half => half.Gain));
    }
}
