using Bilevel.Search;

namespace Bilevel.Methods;

/// <summary>
/// The nodes of a <see cref="PlanSearch"/> that are not closed, depth first. Any thread may take one.
/// <para>A child takes a share of its parent's, so the closed nodes tell how far the search has come (Kilby et al. 2006).</para>
/// </summary>
internal sealed class OpenPlans(PlanBox whole)
{
    private readonly Stack<PlanNode> open = new([new(whole.Copy(), share: 1)]);
    private readonly Lock gate = new();

    /// <summary>Of the whole tree.</summary>
    public double ClosedShare { get; private set; }

    public bool IsEmpty => open.Count == 0;

    public long Bytes => 48L * open.Count * whole.Lower.Length;

    /// <summary>Null if there is none for now.</summary>
    public PlanNode? Take()
    {
        lock (gate)
        {
            return open.TryPop(out PlanNode? node) ? node : null;
        }
    }

    /// <summary>Takes a node back with a child that was split off it, or else counts it as closed.</summary>
    public void Leave(PlanNode node, PlanNode? child)
    {
        lock (gate)
        {
            if (child is null)
            {
                ClosedShare += node.Share;
                return;
            }

            open.Push(node);
            open.Push(child);
        }
    }
}
