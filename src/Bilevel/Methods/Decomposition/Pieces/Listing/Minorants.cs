namespace Bilevel.Methods;

/// <summary>A function that is nowhere above a linear form on the follower's points that are on some sides.</summary>
/// <param name="Function">Of the spot.</param>
/// <param name="Pairs">Those whose primal sides these are.</param>
internal sealed record Minorant(Affine Function, int[] Pairs);

/// <summary>
/// The minorants of one form, cell by cell. One proof often serves many cells, such as that a plant sells all that it offers
/// wherever that limit has a price. So the last few are tried before an LP.
/// </summary>
/// <param name="follower">The follower.</param>
/// <param name="form">In its variables.</param>
/// <param name="index">That of the form among those of each cell.</param>
/// <param name="sign">-1 for the minorants of the negated form.</param>
internal sealed class Minorants(ParametricFollower follower, Entry[] form, int index, int sign)
{
    private const int MostKept = 16;

    private readonly Entry[] signed = Array.ConvertAll(form, entry => new Entry(entry.Column, sign * entry.Value));
    private readonly double unit = form.Sum(entry => Math.Abs(entry.Value));

    // The one that has served last comes first.
    private readonly List<Minorant> kept = [];

    /// <summary>One that some reply in the cell meets, or null if the form has no least value there.</summary>
    public Affine? In(Cell cell)
    {
        if (form.Length == 0)
        {
            return default(Affine);
        }

        int place = kept.FindIndex(known => Serves(known, cell));
        if ((place >= 0 ? kept[place] : follower.MinorantOf(signed, cell.Positions, cell.Shape!.Centre)) is not Minorant minorant)
        {
            return null;
        }

        if (place >= 0 || kept.Count == MostKept)
        {
            kept.RemoveAt(place >= 0 ? place : MostKept - 1);
        }

        kept.Insert(0, minorant);
        return minorant.Function;
    }

    private bool Serves(Minorant known, Cell cell) =>
        cell.Forms is Affine[] forms
            && ((sign * forms[index]) - known.Function).Size <= Tolerance.Tie * (unit + known.Function.Size)
            && Array.TrueForAll(known.Pairs, pair => cell.Positions[pair] > 0);
}
