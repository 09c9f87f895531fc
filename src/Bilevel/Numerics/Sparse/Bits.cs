using System.Numerics;
using System.Runtime.CompilerServices;

namespace Bilevel.Numerics;

/// <summary>A set of indices as words of 64 bits. Going through it yields them in order, at one test for each word.</summary>
internal readonly struct Bits(int length)
{
    public const int PerWord = 64;

    public ulong[] Words { get; } = new ulong[WordsFor(length)];

    public static int WordsFor(int length) => (length + PerWord - 1) / PerWord;

    /// <summary>The least index in a word's bits, which lose it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int TakeLeast(int word, ref ulong bits)
    {
        int index = (word * PerWord) + BitOperations.TrailingZeroCount(bits);
        bits &= bits - 1;
        return index;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Contains(int index) => (Words.At(index >> 6) & (1UL << index)) != 0;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(int index) => Words.At(index >> 6) |= 1UL << index;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Remove(int index) => Words.At(index >> 6) &= ~(1UL << index);

    public void Clear() => Array.Clear(Words);
}
