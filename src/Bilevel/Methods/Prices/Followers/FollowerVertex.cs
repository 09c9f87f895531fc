using Bilevel.Lp;

namespace Bilevel.Methods;

/// <summary>
/// A vertex of a follower's polyhedron, or of its directions. The search takes what it costs as exact up to a tie, which floating
/// point gives if the follower's numbers are coarse. Finer ones can all but cancel, or make rows all but parallel, and a point
/// that misses a row by a tie may then be far from any that meets it. So their vertices are found exactly.
/// </summary>
/// <param name="Values">By variable, scaled.</param>
/// <param name="Exact">The same in the model's units, if they were found exactly.</param>
internal sealed record FollowerVertex(double[] Values, Rational[]? Exact)
{
    private const int CoarseDigits = 4;

    /// <summary>Whether the finite ones are, up to rounding, within the first few decimal places of the largest.</summary>
    public static bool AreCoarse(IEnumerable<double> numbers)
    {
        double[] sizes = [.. numbers.Where(double.IsNormal).Select(Math.Abs)];
        double place = Math.Pow(10, Math.Floor(Math.Log10(sizes.DefaultIfEmpty(1).Max())) + 1 - CoarseDigits);
        return Array.TrueForAll(sizes, size => Math.Abs(size - (place * Math.Round(size / place))) <= Tolerance.FarTie * size);
    }

    /// <summary>Null if it is in doubt.</summary>
    /// <param name="program">The program with no choice made.</param>
    /// <param name="lp">A copy of it, solved to an optimum.</param>
    /// <param name="isCoarse">Whether the follower's numbers are.</param>
    public static FollowerVertex? Of(LinearProgram program, CheckedLp lp, bool isCoarse)
    {
        var vertex = new Vertex(program, lp);
        bool isInDoubt = vertex.IsInDoubt();
        if (!isCoarse && lp.SolveExactly(needsBound: true) == LpStatus.Optimal)
        {
            return new([.. lp.Values], lp.Exact!.Values);
        }

        // Supplies and demands that were summed in doubles balance only up to rounding.
        return !isInDoubt && (isCoarse || vertex.MissesOnlyByRounding) ? new(vertex.Values, null) : null;
    }
}
