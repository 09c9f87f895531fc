using Bilevel.Search;

namespace Bilevel.Methods;

/// <summary>
/// The boxes of a <see cref="PlanSearch"/> that are yet to be visited, depth first. Any thread may take one.
/// <para>With l_1 to l_k as the bounds that cut a closed region out of its box, child i keeps l_1 to l_(i-1) and breaks l_i.
/// Each child counts for an equal share of its parent, so the closed leaves tell how far the search has come (Kilby et al. 2006).
/// </para>
/// </summary>
internal sealed class OpenPlans(PlanBox whole)
{
    // Boxes that are done but for what lies outside a region, or not begun, and the share of the tree that each child has.
    private readonly Stack<(PlanBox Box, PlanBox? Region, double Share)> open = new([(whole.Copy(), null, 1)]);
    private readonly Lock gate = new();

    /// <summary>Of the whole tree.</summary>
    public double ClosedShare { get; private set; }

    public bool IsEmpty => open.Count == 0;

    public long Bytes => 32L * open.Count * whole.Lower.Length;

    /// <summary>The next box with its share of the tree, or null if there is none for now.</summary>
    public (PlanBox Box, double Share)? Take()
    {
        lock (gate)
        {
            for (; open.TryPeek(out var top); open.Pop())
            {
                if (top.Region is null)
                {
                    return (open.Pop().Box, top.Share);
                }

                if (SplitOff(top.Box, top.Region) is PlanBox child)
                {
                    return (child, top.Share);
                }
            }

            return null;
        }
    }

    /// <summary>Takes back what is left of a box outside a region.</summary>
    public void Leave(PlanBox box, PlanBox region, double share)
    {
        int children = 0;
        for (int place = 0; place < box.Lower.Length; place++)
        {
            children += (box.Lower[place] < region.Lower[place] ? 1 : 0) + (box.Upper[place] > region.Upper[place] ? 1 : 0);
        }

        lock (gate)
        {
            if (children == 0)
            {
                ClosedShare += share;
            }
            else
            {
                open.Push((box, region, share / children));
            }
        }
    }

    // Null if the box has shrunk to the region.
    private static PlanBox? SplitOff(PlanBox box, PlanBox region)
    {
        for (int place = 0; place < box.Lower.Length; place++)
        {
            if (box.Lower[place] < region.Lower[place])
            {
                PlanBox child = box.Copy();
                (child.Upper[place], box.Lower[place]) = (region.Lower[place] - 1, region.Lower[place]);
                return child;
            }

            if (box.Upper[place] > region.Upper[place])
            {
                PlanBox child = box.Copy();
                (child.Lower[place], box.Upper[place]) = (region.Upper[place] + 1, region.Upper[place]);
                return child;
            }
        }

        return null;
    }
}
