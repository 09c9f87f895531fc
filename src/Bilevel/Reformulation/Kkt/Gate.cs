using Bilevel.Modeling;

namespace Bilevel.Reformulation;

/// <summary>
/// Says that a follower's row a'y = 0 only holds at one value of a leader's binary b. A model states that as b a'y = 0 or as
/// (1 - b) a'y = 0. At the other value the row's multiplier is zero instead, so a gate is two pairs and needs no bound.
/// </summary>
/// <param name="Binary">The leader's variable, by index.</param>
/// <param name="HoldsAt">1 or 0.</param>
/// <param name="Terms">a.</param>
internal sealed record Gate(int Binary, int HoldsAt, Entry[] Terms)
{
    /// <summary>The gate of a follower's row that has one of those two forms.</summary>
    public static Gate Of(Row row)
    {
        Term first = row.Body.Products[0];
        Symbol binary = row.Level.Model.LevelOf(first.First).IsLeader ? first.First : first.Second;
        int sign = row.Body.Linear.Length == 0 ? 1 : -1;
        return new(binary.Index, Math.Max(0, sign), Array.ConvertAll(
            row.Body.Products,
            term => new Entry((term.First == binary ? term.Second : term.First).Index, sign * term.Coefficient)));
    }
}
