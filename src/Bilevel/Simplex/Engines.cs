namespace Bilevel.Simplex;

/// <summary>Makes the engine that suits a program.</summary>
/// <param name="Deadline">When every engine stops.</param>
/// <param name="Budget">The bytes that one engine may spend on remembered tableaux.</param>
/// <param name="LargestTableau">The most entries for which the dense engine is used.</param>
internal sealed record Engines(Deadline Deadline, long Budget = 0, long LargestTableau = Engines.DefaultLargestTableau)
{
    public const long DefaultLargestTableau = 1_000_000;

    private const long LargestSecondTableau = 10_000_000;

    public ILinearEngine For(LinearProgram program) =>
        (long)program.Rows * program.Columns > LargestTableau && HighsEngine.Accepts(program)
            ? new HighsEngine(program, Deadline)
            : new DenseEngine(program, Budget, Deadline);

    /// <summary>An engine of the other kind, for a second opinion, or null if none can take the program.</summary>
    public ILinearEngine? Besides(ILinearEngine first, LinearProgram program) => first switch
    {
        DenseEngine when HighsEngine.Accepts(program) => new HighsEngine(program, Deadline),
        HighsEngine when (long)program.Rows * program.Columns <= LargestSecondTableau => new DenseEngine(program, 0, Deadline),
        _ => null,
    };
}
