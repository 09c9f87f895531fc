namespace Bilevel.Numerics;

/// <summary>
/// Plain loops in place of the framework's <c>Fill</c>, which is compiled at run time for the processor's vectors: that
/// takes longer than a small model's whole search.
/// </summary>
internal static class Arrays
{
    public static T[] Filled<T>(int length, T value) => Fill(new T[length], value);

    public static T[] Fill<T>(T[] array, T value)
    {
        for (int index = 0; index < array.Length; index++)
        {
            array[index] = value;
        }

        return array;
    }
}
