namespace Bilevel.Numerics;

/// <summary>A stack of copies of some arrays. It allocates only when it grows deeper than it has been.</summary>
internal sealed class Checkpoints<T>(params T[][] arrays)
{
    private readonly List<T[]> copies = [];
    private int depth;

    public void Push()
    {
        if (depth == copies.Count)
        {
            int length = 0;
            foreach (T[] array in arrays)
            {
                length += array.Length;
            }

            copies.Add(new T[length]);
        }

        Span<T> copy = copies[depth++];
        foreach (T[] array in arrays)
        {
            array.CopyTo(copy);
            copy = copy[array.Length..];
        }
    }

    public void Pop()
    {
        Span<T> copy = copies[--depth];
        foreach (T[] array in arrays)
        {
            copy[..array.Length].CopyTo(array);
            copy = copy[array.Length..];
        }
    }
}
