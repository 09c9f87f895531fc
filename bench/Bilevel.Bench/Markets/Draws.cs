using System.Buffers.Binary;
using System.Numerics;
using System.Security.Cryptography;
using System.Text;

namespace Bilevel.Bench.Markets;

/// <summary>
/// The Mersenne Twister of Matsumoto and Nishimura (1998), seeded and read as Python's <c>random.Random(text)</c> is, so that a
/// model can be drawn again outside .NET.
/// </summary>
internal sealed class Draws
{
    private const int Size = 624, Offset = 397;

    // From a longer list Python samples by rejection, for up to five items.
    private const int LongestPool = 21;

    private readonly uint[] state = new uint[Size];
    private int next;

    public Draws(string seed)
    {
        byte[] text = Encoding.UTF8.GetBytes(seed), number = [.. text, .. SHA512.HashData(text)];
        uint[] key =
        [
            .. Enumerable.Reverse(number).Chunk(4).Select(word => BinaryPrimitives.ReadUInt32LittleEndian([.. word, 0, 0, 0])),
        ];
        state[0] = 19650218;
        for (uint k = 1; k < Size; k++)
        {
            state[k] = (1812433253 * (state[k - 1] ^ (state[k - 1] >> 30))) + k;
        }

        uint at = 1;
        for (int k = 0; k < Math.Max(Size, key.Length); k++)
        {
            Stir(1664525, key[k % key.Length] + (uint)(k % key.Length));
        }

        for (int k = 1; k < Size; k++)
        {
            Stir(1566083941, 0 - at);
        }

        state[0] = 0x80000000;

        void Stir(uint factor, uint addend)
        {
            state[at] = (state[at] ^ ((state[at - 1] ^ (state[at - 1] >> 30)) * factor)) + addend;
            if (++at == Size)
            {
                (state[0], at) = (state[^1], 1);
            }
        }
    }

    public double Uniform(double least, double most) =>
        least + ((most - least) * Math.ScaleB(((long)(Word() >> 5) << 26) + (Word() >> 6), -53));

    /// <summary>A whole number, with both ends included.</summary>
    public int Whole(int least, int most)
    {
        uint count = (uint)(most - least + 1), drawn;
        do
        {
            drawn = Word() >> BitOperations.LeadingZeroCount(count);
        }
        while (drawn >= count);
        return least + (int)drawn;
    }

    /// <summary>A few different items of a list without repeats.</summary>
    public int[] Sample(int[] items, int count)
    {
        List<int> pool = [.. items], chosen = [];
        while (chosen.Count < count)
        {
            int place = Whole(0, pool.Count - 1);
            if (!chosen.Contains(pool[place]))
            {
                chosen.Add(pool[place]);
            }

            if (items.Length <= LongestPool)
            {
                pool[place] = pool[^1];
                pool.RemoveAt(pool.Count - 1);
            }
        }

        return [.. chosen];
    }

    private uint Word()
    {
        uint joined = (state[next] & 0x80000000) | (state[(next + 1) % Size] & 0x7fffffff);
        uint word = state[next] = state[(next + Offset) % Size] ^ (joined >> 1) ^ ((joined & 1) * 0x9908b0df);
        next = (next + 1) % Size;
        word ^= word >> 11;
        word ^= (word << 7) & 0x9d2c5680;
        word ^= (word << 15) & 0xefc60000;
        return word ^ (word >> 18);
    }
}
