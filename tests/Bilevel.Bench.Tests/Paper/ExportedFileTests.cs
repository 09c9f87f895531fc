using System.Runtime.InteropServices;
using System.Text;
using Bilevel.Bench.Paper;

namespace Bilevel.Bench.Tests.Paper;

/// <summary>The single-level files as another solver sees them: SCIP reads each with its own reader.</summary>
public sealed class ExportedFileTests : IDisposable
{
    private const string Scip = "libscip.so.10.0";
    private const int Okay = 1, Optimal = 1;

    private static readonly string[] Endings = ["mps", "lp"];

    private readonly string folder = Directory.CreateTempSubdirectory("bilevel-export-").FullName;

    public void Dispose() => Directory.Delete(folder, recursive: true);

    [HarnessFact]
    public void Sos1_files_give_the_published_optima() =>
        Assert.All(Published.Problems, problem => AssertSos1(problem.Optimum, Example(problem.Name)));

    [HarnessFact]
    public void Sos1_file_keeps_a_maximum_a_constant_an_integer_boxes_ranges_and_prices()
    {
        Model model = ModelFile.Parse("""
            leader
              var offer integer in [0, 100]
              maximize dual(balance) * own + 7
            follower
              var own >= 0
              var coal, gas in [5, 40]
              var shed in [0, 100]
              maximize -50 coal - 100 gas - 1000 shed
              balance: -own - coal - gas - shed = -100.5
              own <= offer
              15 <= coal + gas <= 70
            """);
        AssertSos1(Solver.Solve(model).Objective!.Value, model);
    }

    [HarnessFact]
    public void BigM_files_fail_as_published() => Assert.All(Endings, ending =>
    {
        string path = Path.Combine(folder, $"big-m.{ending}");
        SingleLevelFile.WriteBigM(Example("candler"), path, 5);
        Assert.Equal(-23, OptimumOf(path), 1e-4);
    });

    private static Model Example(string name) => ModelFile.Read(Checkout.PathOf($"examples/{name}.blp"));

    private static double OptimumOf(string path)
    {
        Assert.Equal(Okay, SCIPcreate(out nint scip));
        SCIPsetMessagehdlrQuiet(scip, 1);
        Assert.Equal(Okay, SCIPincludeDefaultPlugins(scip));
        Assert.Equal(Okay, SCIPreadProb(scip, Encoding.UTF8.GetBytes(path + '\0'), extension: 0));
        Assert.Equal(Okay, SCIPsolve(scip));
        Assert.Equal(Optimal, SCIPgetStatus(scip));
        double optimum = SCIPgetPrimalbound(scip);
        Assert.Equal(Okay, SCIPfree(ref scip));
        return optimum;
    }

    [DllImport(Scip)]
    private static extern int SCIPcreate(out nint scip);

    [DllImport(Scip)]
    private static extern void SCIPsetMessagehdlrQuiet(nint scip, int quiet);

    [DllImport(Scip)]
    private static extern int SCIPincludeDefaultPlugins(nint scip);

    [DllImport(Scip)]
    private static extern int SCIPreadProb(nint scip, byte[] path, nint extension);

    [DllImport(Scip)]
    private static extern int SCIPsolve(nint scip);

    [DllImport(Scip)]
    private static extern int SCIPgetStatus(nint scip);

    [DllImport(Scip)]
    private static extern double SCIPgetPrimalbound(nint scip);

    [DllImport(Scip)]
    private static extern int SCIPfree(ref nint scip);

    private void AssertSos1(double optimum, Model model) => Assert.All(Endings, ending =>
    {
        string path = Path.Combine(folder, $"sos1.{ending}");
        SingleLevelFile.WriteSos1(model, path);
        Assert.Equal(optimum, OptimumOf(path), 1e-5 * Math.Abs(optimum));
    });
}
