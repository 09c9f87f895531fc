namespace Bilevel.Simplex;

/// <summary>Makes the engine that suits a program.</summary>
/// <param name="Deadline">When every engine stops.</param>
/// <param name="Budget">The bytes that one engine may spend on remembered tableaux.</param>
/// <param name="LargestTableau">The most entries for which the dense engine is used.</param>
internal sealed record Engines(Deadline Deadline, long Budget = 0, long LargestTableau = Engines.DefaultLargestTableau)
{
    public const long DefaultLargestTableau = 1_000_000;

    public ILinearEngine For(LinearProgram program) =>
        (long)program.Rows * program.Columns > LargestTableau && HighsEngine.Accepts(program)
            ? new HighsEngine(program, Deadline)
            : new DenseEngine(program, Budget, Deadline);
}
