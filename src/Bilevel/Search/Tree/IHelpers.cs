namespace Bilevel.Search;

/// <summary>Other processes, which take open branches off a tree. Any worker may call them.</summary>
internal interface IHelpers
{
    /// <summary>Whether they want a branch now. It is asked at every decision, so it must be quick.</summary>
    bool AreWaiting { get; }

    /// <summary>From here on the tree's bound and status say nothing of this node.</summary>
    void Take(Node branch);
}
