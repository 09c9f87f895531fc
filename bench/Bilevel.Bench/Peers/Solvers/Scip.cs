using System.Runtime.InteropServices;
using static Bilevel.Bench.Peers.Solvers.MixedProgram;

namespace Bilevel.Bench.Peers.Solvers;

/// <summary>
/// SCIP 10 through its C API, which has the SOS1 constraints that OR-Tools' wrapper lacks. It runs on one thread, with
/// separation off and fast heuristics. A process solves one model and ends, so nothing is freed.
/// </summary>
internal static partial class Scip
{
    public const string Library = "libscip.so.10.0";

    private const int Okay = 1, Fast = 2, Off = 3, Integer = 1, Continuous = 3, WallClock = 2;
    private const double Unbounded = 1e20;

    /// <summary>Saves a program as SCIP itself writes MPS, for <see cref="Solve"/>.</summary>
    public static void Write(MixedProgram program, string path)
    {
        nint scip = Create();
        Load(scip, program);
        Check(SCIPwriteOrigProblem(scip, path, "mps", genericNames: 0));
    }

    public static Outcome Solve(string path, int columnCount, double gap, Func<double> secondsLeft, Action<double> onPointAgo)
    {
        nint scip = Create();
        Check(SCIPreadProb(scip, path, "mps"));
        Check(SCIPsetSeparating(scip, Off, quiet: 1));
        Check(SCIPsetHeuristics(scip, Fast, quiet: 1));
        Check(SCIPsetIntParam(scip, "lp/threads", 1));
        Check(SCIPsetIntParam(scip, "timing/clocktype", WallClock));
        Check(SCIPsetRealParam(scip, "limits/gap", gap));
        Check(SCIPsetRealParam(scip, "limits/time", secondsLeft()));
        Check(SCIPsolve(scip));

        double[]? point = null;
        if (SCIPgetBestSol(scip) is not 0 and nint best)
        {
            nint[] columns = [.. Enumerable.Range(0, columnCount).Select(column => SCIPfindVar(scip, $"c{column}"))];
            Check(SCIPgetSolVals(scip, best, columnCount, columns, point = new double[columnCount]));

            // SCIP keeps its 100 best points, so the very first may be gone.
            nint[] kept = new nint[SCIPgetNSols(scip)];
            Marshal.Copy(SCIPgetSols(scip), kept, 0, kept.Length);
            onPointAgo(SCIPgetSolvingTime(scip) - kept.Min(solution => SCIPgetSolTime(scip, solution)));
        }

        Status status = SCIPgetStatus(scip) switch
        {
            1 => Status.Optimal,
            2 => Status.Infeasible,
            3 => Status.Unbounded,
            4 => Status.Unproven,
            _ => SCIPgetGap(scip) <= gap ? Status.Optimal : Status.Limit,
        };
        double bound = SCIPgetDualbound(scip);
        return new(status, point, Math.Abs(bound) < Unbounded ? bound : -Infinity);
    }

    private static nint Create()
    {
        Check(SCIPcreate(out nint scip));
        SCIPsetMessagehdlrQuiet(scip, 1);
        Check(SCIPincludeDefaultPlugins(scip));
        return scip;
    }

    private static void Load(nint scip, MixedProgram program)
    {
        Check(SCIPcreateProbBasic(scip, "kkt"));
        Check(SCIPaddOrigObjoffset(scip, program.Offset));
        nint[] columns = new nint[program.Columns.Count];
        foreach (var (k, (lower, upper, isInteger, cost)) in program.Columns.Index())
        {
            int type = isInteger ? Integer : Continuous;
            Check(SCIPcreateVarBasic(scip, out columns[k], $"c{k}", Finite(lower), Finite(upper), cost, type));
            Check(SCIPaddVar(scip, columns[k]));
        }

        foreach (var (k, (lower, entries, upper)) in program.Rows.Index())
        {
            nint[] members = Array.ConvertAll(entries, entry => columns[entry.Column]);
            double[] values = Array.ConvertAll(entries, entry => entry.Value);
            Check(SCIPcreateConsBasicLinear(
                scip, out nint row, $"r{k}", values.Length, members, values, Finite(lower), Finite(upper)));
            Check(SCIPaddCons(scip, row));
        }

        foreach (var (k, (slack, multiplier)) in program.Pairs.Index())
        {
            Check(SCIPcreateConsBasicSOS1(scip, out nint pair, $"p{k}", 2, [columns[slack], columns[multiplier]], [1, 2]));
            Check(SCIPaddCons(scip, pair));
        }

        if (program.Quadratic is [_, ..] products)
        {
            Check(SCIPcreateVarBasic(scip, out nint height, "height", -Unbounded, Unbounded, 1, Continuous));
            Check(SCIPaddVar(scip, height));
            Check(SCIPcreateConsBasicQuadraticNonlinear(
                scip, out nint row, "squares", 1, [height], [-1], products.Count,
                    [.. products.Select(term => columns[term.First])],
                [.. products.Select(term => columns[term.Second])], [.. products.Select(term => term.Value)], -Unbounded, 0));
            Check(SCIPaddCons(scip, row));
        }
    }

    private static double Finite(double bound) => Math.Clamp(bound, -Unbounded, Unbounded);

    private static void Check(int code)
    {
        if (code != Okay)
        {
            throw new InvalidOperationException($"SCIP failed with code {code}.");
        }
    }

    [LibraryImport(Library)]
    private static partial int SCIPcreate(out nint scip);

    [LibraryImport(Library)]
    private static partial int SCIPincludeDefaultPlugins(nint scip);

    [LibraryImport(Library)]
    private static partial void SCIPsetMessagehdlrQuiet(nint scip, int quiet);

    [LibraryImport(Library)]
    private static partial int SCIPsetSeparating(nint scip, int setting, int quiet);

    [LibraryImport(Library)]
    private static partial int SCIPsetHeuristics(nint scip, int setting, int quiet);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    private static partial int SCIPsetIntParam(nint scip, string name, int value);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    private static partial int SCIPsetRealParam(nint scip, string name, double value);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    private static partial int SCIPcreateProbBasic(nint scip, string name);

    [LibraryImport(Library)]
    private static partial int SCIPaddOrigObjoffset(nint scip, double offset);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    private static partial int SCIPcreateVarBasic(
        nint scip, out nint column, string name, double lower, double upper, double cost, int type);

    [LibraryImport(Library)]
    private static partial int SCIPaddVar(nint scip, nint column);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    private static partial int SCIPcreateConsBasicLinear(
        nint scip, out nint row, string name, int count, nint[] columns, double[] values, double lower, double upper);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    private static partial int SCIPcreateConsBasicSOS1(
        nint scip, out nint set, string name, int count, nint[] columns, double[] weights);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    private static partial int SCIPcreateConsBasicQuadraticNonlinear(
        nint scip, out nint row, string name, int linearCount, nint[] columns, double[] values,
        int productCount, nint[] firsts, nint[] seconds, double[] weights, double lower, double upper);

    [LibraryImport(Library)]
    private static partial int SCIPaddCons(nint scip, nint constraint);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    private static partial int SCIPwriteOrigProblem(nint scip, string path, string format, int genericNames);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    private static partial int SCIPreadProb(nint scip, string path, string format);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    private static partial nint SCIPfindVar(nint scip, string name);

    [LibraryImport(Library)]
    private static partial int SCIPsolve(nint scip);

    [LibraryImport(Library)]
    private static partial int SCIPgetStatus(nint scip);

    [LibraryImport(Library)]
    private static partial double SCIPgetGap(nint scip);

    [LibraryImport(Library)]
    private static partial double SCIPgetDualbound(nint scip);

    [LibraryImport(Library)]
    private static partial nint SCIPgetBestSol(nint scip);

    [LibraryImport(Library)]
    private static partial int SCIPgetNSols(nint scip);

    [LibraryImport(Library)]
    private static partial nint SCIPgetSols(nint scip);

    [LibraryImport(Library)]
    private static partial double SCIPgetSolTime(nint scip, nint solution);

    [LibraryImport(Library)]
    private static partial double SCIPgetSolvingTime(nint scip);

    [LibraryImport(Library)]
    private static partial int SCIPgetSolVals(nint scip, nint solution, int count, nint[] columns, [Out] double[] values);
}
