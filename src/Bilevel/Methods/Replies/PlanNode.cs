using Bilevel.Search;

namespace Bilevel.Methods;

/// <summary>
/// A box of a <see cref="PlanSearch"/>. Children are split off one by one, each beyond an end that the node's plan meets, until
/// what is left is closed.
/// </summary>
internal sealed class PlanNode(PlanBox box, double share)
{
    // Those of the closed region, if there is one. The box is within those before the next.
    private PlanEnd[]? ends;
    private int next;

    public PlanBox Box => box;

    /// <summary>Of the whole tree, without the children so far.</summary>
    public double Share { get; private set; } = share;

    /// <summary>Null until the node is first taken up.</summary>
    public double[]? Plan { get; set; }

    /// <summary>By part, its own or an ancestor's. The array never changes, so it may be shared.</summary>
    public PartCut?[]? Cuts { get; set; }

    /// <summary>Takes note that a region around the plan is closed.</summary>
    public void Close(PlanBox region) => (ends, next) = (region.EndsWithin(box), 0);

    /// <summary>The next child, or null if the node is closed.</summary>
    /// <param name="cuts">What is tried first, if anything.</param>
    /// <param name="closeRegion">Closes a region of this node and returns it. It is called at most once.</param>
    public PlanNode? SplitOff(PlanCuts? cuts, Func<PlanNode, PlanBox> closeRegion)
    {
        if ((ends is null || NextEnd() is not null) && cuts?.SplitOff(this) is PlanNode child)
        {
            return child;
        }

        if (ends is null)
        {
            Close(closeRegion(this));
        }

        return NextEnd() is PlanEnd end ? SplitOff(end, 1.0 / (1 + ends!.Length - next)) : null;
    }

    /// <summary>Splits off the plans beyond an end, which count for this fraction of the node's share.</summary>
    public PlanNode SplitOff(PlanEnd end, double fraction)
    {
        var child = new PlanNode(box.Copy(), fraction * Share) { Cuts = Cuts };
        child.Box.Keep(end.Negation);
        box.Keep(end);
        Share -= child.Share;
        return child;
    }

    private PlanEnd? NextEnd()
    {
        while (next < ends!.Length && !box.Passes(ends[next]))
        {
            next++;
        }

        return next < ends.Length ? ends[next] : null;
    }
}
