using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Bilevel.Lp;

/// <summary>
/// The few pieces of an envelope that one search has used, in single precision, so that sixteen are compared at a time. What it
/// finds is only a proposal.
/// </summary>
/// <param name="columns">Those that the pieces may depend on, in order.</param>
internal sealed unsafe class RoundedPieces(int[] columns)
{
    private const int Width = 16;

    // Relative to a piece's value: another that is lower by less may owe it to rounding.
    private const float Margin = 1e-6f;

    private readonly List<AffineFunction> pieces = [];

    // For each sixteen pieces: their values at the last point, their constants, then their slopes for each column in turn.
    // Loads that straddle cache lines take twice as long, so the array is pinned and used from a line's start.
    private float[] memory = [];
    private float* blocks;
    private int length;
    private AffineFunction? lastKey;
    private int keyPlace;

    public List<AffineFunction> Pieces => pieces;

    /// <summary>The effort of one search, as a <see cref="Meter"/> counts it.</summary>
    public int Effort => 15 + (length / Width);

    private int Stride => Width * (2 + columns.Length);

    /// <summary>Gives the piece's place, which it may have had before.</summary>
    public int Add(AffineFunction piece)
    {
        Span<AffineFunction> known = CollectionsMarshal.AsSpan(pieces);
        for (int place = 0; place < known.Length; place++)
        {
            if (known[place] == piece)
            {
                return place;
            }
        }

        if (pieces.Count % Width == 0)
        {
            AddBlock();
        }

        float* constant = ValueAt(pieces.Count) + Width;
        *constant = (float)piece.Constant;
        for (int k = 0; k < piece.Columns.Length; k++)
        {
            constant[Width * (1 + Array.BinarySearch(columns, piece.Columns[k]))] = (float)piece.Slopes[k];
        }

        pieces.Add(piece);
        return pieces.Count - 1;
    }

    /// <summary>The least piece at a point, if it seems clearly below the key.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public AffineFunction? Below(AffineFunction key, float[] x)
    {
        if (key != lastKey)
        {
            (lastKey, keyPlace) = (key, Add(key));
        }

        Vector512<float> least = Evaluate(x);
        float value = *ValueAt(keyPlace);
        bool isLower = Vector512.LessThanAny(least, Vector512.Create(value - (Margin * Math.Abs(value))));
        return isLower ? pieces[Find(least).Place] : null;
    }

    /// <summary>The least piece at a point. There must be one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (int Place, float Value) Least(float[] x) => Find(Evaluate(x));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private float* ValueAt(int place) => blocks + ((uint)place / Width * Stride) + ((uint)place % Width);

    // Gives the least value in each lane.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector512<float> Evaluate(float[] x)
    {
        Vector512<float> least = Vector512.Create(float.PositiveInfinity);
        for (float* next = blocks, end = blocks + length; next < end;)
        {
            float* values = next;
            Vector512<float> sum = Vector512.Load(next + Width);
            next += 2 * Width;
            foreach (int column in columns)
            {
                sum = Vector512.MultiplyAddEstimate(Vector512.Create(x.At(column)), Vector512.Load(next), sum);
                next += Width;
            }

            sum.Store(values);
            least = Vector512.MinNative(least, sum);
        }

        return least;
    }

    // Numbers beyond the range of a float give the first piece.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private (int Place, float Value) Find(Vector512<float> lanes)
    {
        Vector256<float> half = Vector256.MinNative(lanes.GetLower(), lanes.GetUpper());
        Vector128<float> quarter = Vector128.MinNative(half.GetLower(), half.GetUpper());
        float least = float.MinNative(float.MinNative(quarter[0], quarter[1]), float.MinNative(quarter[2], quarter[3]));
        for (int first = 0; first < pieces.Count; first += Width)
        {
            ulong found = Vector512.Equals(Vector512.Load(ValueAt(first)), Vector512.Create(least)).ExtractMostSignificantBits();
            if (found != 0)
            {
                return (first + Bits.TakeLeast(0, ref found), least);
            }
        }

        return (0, least);
    }

    private void AddBlock()
    {
        if (length + Stride + Width > memory.Length)
        {
            float[] larger = GC.AllocateArray<float>((2 * length) + Stride + Width, pinned: true);
            float* start = (float*)((Marshal.UnsafeAddrOfPinnedArrayElement(larger, 0) + 63) & ~63);
            new Span<float>(blocks, length).CopyTo(new(start, length));
            blocks = start;
            memory = larger;
        }

        Vector512.Create(float.PositiveInfinity).Store(blocks + length + Width);
        length += Stride;
    }
}
