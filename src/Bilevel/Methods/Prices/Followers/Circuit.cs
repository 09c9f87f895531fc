using System.Runtime.CompilerServices;
using Bilevel.Lp;

namespace Bilevel.Methods;

/// <summary>
/// A direction d that keeps a follower's equalities and moves as few of its variables as it can, such as a shift of load from one
/// hour to another, or a detour. It is open to each reply that is off all the sides which d moves towards. Where its cost
/// (c + Qx)'d is negative, none of those replies is optimal.
/// </summary>
/// <param name="cost">As a function of the prices.</param>
/// <param name="sides">Those that it moves towards, numbered as in <see cref="FollowerProgram"/>.</param>
/// <param name="ranking">The follower's replies.</param>
internal sealed class Circuit(AffineFunction cost, int[] sides, ReplyRanking ranking)
{
    // A bit for each of the first so many ranks.
    private ulong[] open = [];
    private int ranks;

    public AffineFunction Cost { get; } = cost;

    public AffineFunction Saving { get; } = cost.Negated();

    public bool IsOpenTo(int rank) => (OpenIn(rank / Bits.PerWord) & (1UL << rank)) != 0;

    /// <summary>The listed replies that it is open to, for one word of <see cref="Bits"/> by rank.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ulong OpenIn(int word)
    {
        if (ranks < Math.Min(ranking.Count, (word + 1) * Bits.PerWord))
        {
            Extend(word);
        }

        return word < open.Length ? open[word] : 0;
    }

    private void Extend(int word)
    {
        Array.Resize(ref open, word + 1);
        for (; ranks < Math.Min(ranking.Count, open.Length * Bits.PerWord); ranks++)
        {
            int[] slack = ranking[ranks].SlackSides;
            int found = 0;
            while (found < sides.Length && slack.Contains(sides[found]))
            {
                found++;
            }

            open[ranks / Bits.PerWord] |= found == sides.Length ? 1UL << ranks : 0;
        }
    }
}
