using System.Runtime.CompilerServices;

namespace Bilevel.Cli;

/// <summary>
/// The first solve of a process waits for the runtime to load the solver's types and to compile its vector loops, which
/// takes longer than most small models do. Where there is a second core, a toy model goes first on that one, while the
/// command line and the user's model are read. Nothing waits for it, and its result is dropped. A native build needs none.
/// </summary>
internal static class WarmUp
{
    public static void Start(bool asJson)
    {
        if (RuntimeFeature.IsDynamicCodeCompiled && Environment.ProcessorCount > 1)
        {
            new Thread(() => Solve(asJson)) { IsBackground = true }.Start();
        }
    }

    /// <summary>Solves a toy that needs branching on both pairs and integers, and puts the result in words.</summary>
    public static string Solve(bool asJson)
    {
        var model = new Model();
        Level follower = model.AddFollower();
        Variable x = model.Leader.AddInteger("x", 0, 10), y = follower.AddVariable("y", lower: 0);
        model.Leader.Minimize(-x - (10 * y));
        follower.Minimize(y);
        follower.AddRow((-25 * x) + (20 * y) <= 30);
        follower.AddRow(x + (2 * y) <= 10);
        follower.AddRow((2 * x) - y <= 14.5);
        follower.AddRow((2 * x) + (10 * y) >= 15);
        Result result = Solver.Solve(model, new() { Threads = 1 });
        return asJson ? result.ToJson(model) : Summary.Of(result, model);
    }
}
