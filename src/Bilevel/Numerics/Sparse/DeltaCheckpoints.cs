using System.Runtime.InteropServices;

namespace Bilevel.Numerics;

/// <summary>
/// As <see cref="Checkpoints{T}"/>, for long padded vectors that change in few places. Only the newest checkpoint is a whole
/// copy; each older one is the pages in which it differs from the next.
/// </summary>
internal sealed class DeltaCheckpoints(params double[][] arrays)
{
    private const int PageLength = Bits.PerWord;

    private readonly List<Page> pages = [];
    private readonly Stack<int> firstPages = [];
    private double[][]? newest;
    private double[] contents = [];

    /// <summary>What the older checkpoints take at most, in a store that grows by doubling.</summary>
    public long Bytes => 2L * pages.Count * PageLength * sizeof(double);

    public void Push()
    {
        newest ??= Array.ConvertAll(arrays, array => new double[array.Length]);
        firstPages.Push(pages.Count);
        for (int array = 0; array < arrays.Length; array++)
        {
            if (firstPages.Count == 1)
            {
                arrays[array].CopyTo(newest[array], 0);
            }
            else
            {
                SaveChanges(array, arrays[array], newest[array]);
            }
        }
    }

    public void Pop()
    {
        for (int array = 0; array < arrays.Length; array++)
        {
            newest![array].CopyTo(arrays[array], 0);
        }

        int first = firstPages.Pop();
        for (int index = first; index < pages.Count; index++)
        {
            Page page = pages[index];
            contents.AsSpan(index * PageLength, page.Length).CopyTo(newest![page.Array].AsSpan(page.Start));
        }

        CollectionsMarshal.SetCount(pages, first);
    }

    private void SaveChanges(int array, double[] present, double[] copy)
    {
        for (int word = 0, start = 0; start < present.Length; word++, start += PageLength)
        {
            if (Masks.Different(word, present, copy) == 0)
            {
                continue;
            }

            int length = Math.Min(PageLength, present.Length - start), place = pages.Count * PageLength;
            if (place == contents.Length)
            {
                Array.Resize(ref contents, (2 * place) + PageLength);
            }

            copy.AsSpan(start, length).CopyTo(contents.AsSpan(place));
            present.AsSpan(start, length).CopyTo(copy.AsSpan(start));
            pages.Add(new(array, start, length));
        }
    }

    private readonly record struct Page(int Array, int Start, int Length);
}
