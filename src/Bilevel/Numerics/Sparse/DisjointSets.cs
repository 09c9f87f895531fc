namespace Bilevel.Numerics;

/// <summary>A partition of the numbers from 0, whose sets can be joined (union-find with path halving).</summary>
internal sealed class DisjointSets
{
    private readonly int[] parents;

    public DisjointSets(int count)
    {
        parents = new int[count];
        for (int index = 0; index < count; index++)
        {
            parents[index] = index;
        }
    }

    /// <summary>The member that stands for a number's set.</summary>
    public int Find(int index)
    {
        while (parents[index] != index)
        {
            index = parents[index] = parents[parents[index]];
        }

        return index;
    }

    /// <summary>The least member stands for the union, so that a set keeps its root while rows are joined to it.</summary>
    public void Join(int a, int b)
    {
        (a, b) = (Find(a), Find(b));
        parents[Math.Max(a, b)] = Math.Min(a, b);
    }
}
