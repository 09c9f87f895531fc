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
/// <param name="Deadline">When every engine stops.</param>
/// <param name="Budget">The bytes that one engine may spend on remembered bases.</param>
/// <param name="Kind">The kind to use whatever the program, for tests and benchmarks.</param>
internal sealed record Engines(Deadline Deadline, long Budget = 0, EngineKind? Kind = null)
{
    // A tableau of this many entries stays near the cache; beyond that it only pays if the matrix is nearly as full.
    private const long SmallTableau = 200_000;
    private const long LargestTableau = 4_000_000;
    private const long EntriesPerNonZero = 20;

    /// <summary>Called from within a sparse engine, on its thread, when a solve takes more pivots than is usual.</summary>
    public Action? OnLongRun { get; init; }

    public ILinearEngine For(LinearProgram program) => Make(Kind ?? OwnKindFor(program), program);

    /// <summary>
    /// An engine that shares no code with the first, for a second opinion, or null if none can take the program.
    /// </summary>
    public ILinearEngine? Besides(ILinearEngine first, LinearProgram program) =>
        first is HighsEngine ? (this with { Budget = 0 }).Make(OwnKindFor(program), program)
        : HighsEngine.Accepts(program) ? Make(EngineKind.Highs, program)
        : null;

    /// <summary>Whether the program is too large for a dense tableau.</summary>
    public static bool IsLarge(LinearProgram program) =>
        (long)program.Rows * program.Columns
            > Math.Clamp(EntriesPerNonZero * program.Matrix.Values.Length, SmallTableau, LargestTableau);

    private static EngineKind OwnKindFor(LinearProgram program) => IsLarge(program) ? EngineKind.Sparse : EngineKind.Dense;

    private ILinearEngine Make(EngineKind kind, LinearProgram program) => kind switch
    {
        EngineKind.Highs when HighsEngine.Accepts(program) => new HighsEngine(program, Deadline),
        EngineKind.Dense => new SimplexEngine(program, new DenseTableau(program.Matrix, Budget), Deadline),
        _ => new SimplexEngine(program, new FactoredTableau(program.Matrix, Budget, Deadline), Deadline, OnLongRun),
    };
}
