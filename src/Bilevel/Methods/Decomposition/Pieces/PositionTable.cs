namespace Bilevel.Methods;

/// <summary>
/// The positions of a follower's pairs in each of its pieces, as <see cref="Proposal.PositionOf"/> gives them. Their sizes only
/// guide the branching, so they are kept to two digits, and not at all for the many pairs that never change sides.
/// </summary>
internal sealed class PositionTable
{
    // By pair: its place in a row, or -1.
    private readonly int[] places;
    private readonly short[] first;
    private readonly short[][] rows;

    /// <param name="byPiece">By piece and pair, from <see cref="Pack"/>.</param>
    public PositionTable(short[][] byPiece)
    {
        first = byPiece[0];
        short[] changes = new short[first.Length];
        Array.ForEach(byPiece, own => NoteChanges(own, changes));
        int[] turning = [.. Enumerable.Range(0, first.Length).Where(pair => changes[pair] < 0)];
        places = Arrays.Filled(first.Length, -1);
        foreach (var (place, pair) in turning.Index())
        {
            places[pair] = place;
        }

        rows = Array.ConvertAll(byPiece, own =>
        {
            short[] row = new short[turning.Length];
            for (int place = 0; place < row.Length; place++)
            {
                row[place] = own[turning[place]];
            }

            return row;
        });
    }

    public long Bytes => (6L * first.Length) + ((32L + (2 * rows[0].Length)) * rows.Length);

    public double this[int piece, int pair] =>
        BitConverter.Int32BitsToSingle((places[pair] < 0 ? first[pair] : rows[piece][places[pair]]) << 16);

    /// <summary>The leading bits of a position that is not near zero. They have its sign.</summary>
    public static short Pack(double position) => (short)(BitConverter.SingleToInt32Bits((float)position) >> 16);

    // Sets the sign bit where a position has another sign than in the first piece.
    private void NoteChanges(short[] own, short[] changes)
    {
        for (int pair = 0; pair < own.Length; pair++)
        {
            changes[pair] |= (short)(own[pair] ^ first[pair]);
        }
    }
}
