namespace Bilevel.Methods;

/// <summary>
/// The replies that a node of a <see cref="ReplyTree"/> has ruled out, one by one or as all that a circuit is open to. Each
/// member's rank is that of its first reply that is left, and the losses at those ranks bound all that are.
/// </summary>
internal sealed class Exclusions(ReplyRanking[] rankings)
{
    private readonly List<Circuit?>[] circuits = Array.ConvertAll(rankings, _ => new List<Circuit?>());
    private readonly Stack<(int Member, int RankBefore)> trail = [];
    private readonly int[] ranks = new int[rankings.Length];

    public int Count => trail.Count;

    /// <summary>The ranking's count if all listed replies are excluded.</summary>
    public int RankOf(int member) => ranks[member];

    public double Losses()
    {
        double sum = 0;
        for (int member = 0; member < ranks.Length; member++)
        {
            sum += rankings[member].LossFrom(ranks[member]);
        }

        return sum;
    }

    /// <summary>What the member's loss would rise by at least, with <see cref="Add"/>.</summary>
    public double RiseWith(int member, Circuit? circuit) =>
        rankings[member].LossFrom(FirstLeft(member, ranks[member] + 1, circuit)) - rankings[member].LossFrom(ranks[member]);

    /// <summary>Rules out the member's first reply, and if a circuit is given, all others that it is open to.</summary>
    public void Add(int member, Circuit? circuit)
    {
        trail.Push((member, ranks[member]));
        ranks[member] = FirstLeft(member, ranks[member] + 1, circuit);
        circuits[member].Add(circuit);
    }

    /// <summary>Passes over the excluded ones among the replies that have been listed since the rank was found.</summary>
    public void CatchUp(int member) => ranks[member] = FirstLeft(member, ranks[member], null);

    /// <summary>Takes back all but the first so many.</summary>
    public void BackTo(int count)
    {
        while (trail.Count > count)
        {
            var (member, rank) = trail.Pop();
            ranks[member] = rank;
            circuits[member].RemoveAt(circuits[member].Count - 1);
        }
    }

    private int FirstLeft(int member, int rank, Circuit? more)
    {
        int count = rankings[member].Count, word = rank / Bits.PerWord;
        for (ulong left = ulong.MaxValue << rank; word * Bits.PerWord < count; word++, left = ulong.MaxValue)
        {
            left &= ~(more?.OpenIn(word) ?? 0);
            for (int k = circuits[member].Count - 1; k >= 0 && left != 0; k--)
            {
                left &= ~(circuits[member][k]?.OpenIn(word) ?? 0);
            }

            if (left != 0)
            {
                return Bits.TakeLeast(word, ref left);
            }
        }

        return count;
    }
}
