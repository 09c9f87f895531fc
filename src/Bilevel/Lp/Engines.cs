namespace Bilevel.Lp;

internal enum EngineKind
{
    /// <summary>Our simplex on a <see cref="DenseTableau"/>.</summary>
    Dense,

    /// <summary>Our simplex on a <see cref="FactoredTableau"/>.</summary>
    Sparse,

    Highs,
}

/// <summary>Makes the engine that suits a program.</summary>
internal static class Engines
{
    // A tableau of this many entries stays near the cache; beyond that it only pays if the matrix is nearly as full.
    private const long SmallTableau = 200_000;
    private const long LargestTableau = 4_000_000;
    private const long EntriesPerNonZero = 20;

    // Rows this long on average fill the factors of a basis, and then the tableau may be three times as large.
    private const long LongRow = 30;

    public static ILinearEngine For(LinearProgram program, Limits limits) =>
        Make(program.Engine ?? OwnKindFor(program), program, limits);

    /// <summary>
    /// An engine that shares no code with the first, for a second opinion, or null if none can take the program.
    /// </summary>
    public static ILinearEngine? Besides(ILinearEngine first, LinearProgram program, Limits limits) =>
        first is HighsEngine ? Make(OwnKindFor(program), program, new(limits.Deadline))
        : HighsEngine.Accepts(program) ? new HighsEngine(program, limits)
        : null;

    /// <summary>Whether the program is too large for a dense tableau.</summary>
    public static bool IsLarge(LinearProgram program)
    {
        long nonZeros = program.Matrix.Values.Length, allowance = nonZeros > LongRow * program.Rows ? 3 : 1;
        return (long)program.Rows * program.Columns > Math.Clamp(
            allowance * EntriesPerNonZero * nonZeros, SmallTableau, LargestTableau);
    }

    /// <summary>The usual effort of one pivot, as a <see cref="Meter"/> counts it.</summary>
    public static long PivotEffort(LinearProgram program) =>
        IsLarge(program) ? SparsePivotEffort(program.Size) : DenseEngine.PivotEffort(program);

    /// <summary>The same in a large program with so many variables.</summary>
    public static long SparsePivotEffort(long size) => 4000 + (2 * size);

    /// <summary>The effort of checking one set of multipliers, and of reading a nogood from them.</summary>
    public static long CheckEffort(LinearProgram program) => 200 + (3L * program.Size) + (program.Matrix.Values.Length / 4);

    /// <summary>The effort of what goes with a solve besides its pivots, such as its check and its checkpoint.</summary>
    public static long SolveEffort(LinearProgram program) =>
        (2 * CheckEffort(program)) + (IsLarge(program) ? 0 : DenseEngine.PivotEffort(program));

    /// <summary>The usual effort of a pivot in rational arithmetic, or of a solve from the right basis.</summary>
    public static long ExactEffort(LinearProgram program) => ExactEffort(program.Size, program.Matrix.Values.Length);

    /// <summary>The same for a program of this size.</summary>
    public static long ExactEffort(int variables, int entries) => (1000L * variables) + (500L * entries);

    /// <summary>About how much memory a program takes with its engine, before any basis is remembered.</summary>
    public static long Bytes(LinearProgram program) =>
        2000 + (300L * program.Size) + (50L * program.Matrix.Values.Length)
            + (IsLarge(program) ? 0 : 8L * program.Rows * program.Columns);

    private static EngineKind OwnKindFor(LinearProgram program) => IsLarge(program) ? EngineKind.Sparse : EngineKind.Dense;

    private static ILinearEngine Make(EngineKind kind, LinearProgram program, Limits limits) => kind switch
    {
        EngineKind.Highs when HighsEngine.Accepts(program) => new HighsEngine(program, limits),
        EngineKind.Dense => new DenseEngine(program, limits),
        _ => new RevisedEngine(program, limits),
    };
}
