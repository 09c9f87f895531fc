using Bilevel.Lp;
using Bilevel.Reformulation;
using Bilevel.Search;

namespace Bilevel.Methods;

/// <summary>Completes values of the leader to a point, by a short search of the program with those values fixed.</summary>
internal static class StartingPoint
{
    public const string Failure = "The start could not be completed to a feasible point, and is not used.";

    private const int MostIterations = 5000;

    /// <summary>Offers the incumbent the best completion that is found, and returns whether it has a point afterwards.</summary>
    /// <exception cref="ModelException">A name is not the model's, or a value is not finite.</exception>
    public static bool Complete(
        Model model, IReadOnlyDictionary<string, double> start, ComplementarityProgram program,
        Incumbent incumbent, Engines engines)
    {
        // The followers' values are theirs to choose. A variable's quantity has the variable's index.
        Dictionary<int, double> fixings = [];
        var claim = new ClaimedPoint(start);
        foreach (var (name, value) in claim.Values)
        {
            if (claim.VariableOf(name, model) is { Level.IsLeader: true } variable)
            {
                fixings[variable.Index] = value;
            }
        }

        if (program.Fixing(fixings) is ComplementarityProgram restricted)
        {
            int limit = MostIterations + program.Pairs.Length;
            new TreeSearch(restricted, incumbent, engines, threadCount: 1) { IterationLimit = limit }.Run(null);
        }

        return incumbent.Value < double.PositiveInfinity;
    }
}
