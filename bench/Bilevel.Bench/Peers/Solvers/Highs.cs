using System.Runtime.InteropServices;
using static Bilevel.Bench.Peers.Solvers.MixedProgram;

namespace Bilevel.Bench.Peers.Solvers;

/// <summary>HiGHS on one thread, for a program without pairs. It shares no code with the library's binding.</summary>
internal sealed partial class Highs : IDisposable
{
    public const string Library = "libhighs.so.1";

    private const int Error = -1, RowWise = 2, Minimize = 1, PrimalSimplex = 4, FeasiblePoint = 2, BetterPointEvent = 4;

    private readonly nint highs = Highs_create();
    private readonly MixedProgram program;

    /// <param name="program">What to solve.</param>
    /// <param name="path">A file from <see cref="Write"/> to read it from; null to take it from memory.</param>
    public Highs(MixedProgram program, string? path = null)
    {
        this.program = program;
        Check(Highs_setBoolOptionValue(highs, "output_flag", 0));
        Check(Highs_setIntOptionValue(highs, "threads", 1));
        if (path is not null)
        {
            Check(Highs_readModel(highs, path));
            return;
        }

        var (columns, rows) = (program.Columns, program.Rows);
        Entry[] entries = [.. rows.SelectMany(row => row.Entries)];
        int[] starts = new int[rows.Count + 1];
        for (int row = 0; row < rows.Count; row++)
        {
            starts[row + 1] = starts[row] + rows[row].Entries.Length;
        }

        Check(Highs_passMip(
            highs, columns.Count, rows.Count, entries.Length, RowWise, Minimize, program.Offset,
            [.. columns.Select(c => c.Cost)], [.. columns.Select(c => c.Lower)], [.. columns.Select(c => c.Upper)],
            [.. rows.Select(r => r.Lower)], [.. rows.Select(r => r.Upper)],
            starts, [.. entries.Select(e => e.Column)], [.. entries.Select(e => e.Value)],
            [.. columns.Select(c => c.IsInteger ? 1 : 0)]));
    }

    private delegate void Callback(int kind, nint message, nint output, nint input, nint data);

    /// <summary>Saves a program as HiGHS itself writes MPS.</summary>
    public static void Write(MixedProgram program, string path)
    {
        using Highs writer = new(program);
        Check(Highs_writeModel(writer.highs, path));
    }

    /// <summary>The best point for the program's own costs, a bound, and whether the search came to its end.</summary>
    public (bool IsFinished, double[]? Point, double Bound) Solve(double gap, double seconds, Action onPoint)
    {
        Check(Highs_setDoubleOptionValue(highs, "mip_rel_gap", gap));
        Callback callback = (_, _, _, _, _) => onPoint();
        Check(Highs_setCallback(highs, Marshal.GetFunctionPointerForDelegate(callback), 0));
        Check(Highs_startCallback(highs, BetterPointEvent));
        Status status = Run(seconds);
        GC.KeepAlive(callback);
        bool hasBound = program.Columns.Exists(column => column.IsInteger);
        Check(Highs_getDoubleInfoValue(highs, "mip_dual_bound", out double bound));
        Check(Highs_getIntInfoValue(highs, "primal_solution_status", out int found));
        return (status is Status.Optimal or Status.Infeasible, found == FeasiblePoint ? Point() : null, hasBound ? bound
            : -Infinity);
    }

    /// <summary>The least value of a form over the program, from the last basis; minus infinity if not found.</summary>
    public double Minimum(Entry[] form, double seconds)
    {
        double[] costs = new double[program.Columns.Count];
        Array.ForEach(form, entry => costs[entry.Column] = entry.Value);
        Check(Highs_changeColsCostByRange(highs, 0, costs.Length - 1, costs));
        Status status = seconds > 0 ? Run(seconds) : Status.Limit;

        // New costs leave the basis feasible, which suits the primal method.
        Check(Highs_setIntOptionValue(highs, "simplex_strategy", PrimalSimplex));
        return status == Status.Optimal ? Point().Zip(costs, (value, cost) => value * cost).Sum() : -Infinity;
    }

    public void Dispose() => Highs_destroy(highs);

    private Status Run(double seconds)
    {
        // The limit applies to the sum of all runs.
        Check(Highs_setDoubleOptionValue(highs, "time_limit", Highs_getRunTime(highs) + seconds));
        return Highs_run(highs) == Error ? Status.Unproven : Highs_getModelStatus(highs) switch
        {
            7 => Status.Optimal,
            8 => Status.Infeasible,
            _ => Status.Limit,
        };
    }

    private double[] Point()
    {
        double[] values = new double[program.Columns.Count];
        Check(Highs_getSolution(highs, values, 0, 0, 0));
        return values;
    }

    private static void Check(int code)
    {
        if (code == Error)
        {
            throw new InvalidOperationException("HiGHS refused a call.");
        }
    }

    [LibraryImport(Library)]
    private static partial nint Highs_create();

    [LibraryImport(Library)]
    private static partial void Highs_destroy(nint highs);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Highs_setBoolOptionValue(nint highs, string name, int value);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Highs_setIntOptionValue(nint highs, string name, int value);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Highs_setDoubleOptionValue(nint highs, string name, double value);

    [LibraryImport(Library)]
    private static partial int Highs_passMip(
        nint highs, int columns, int rows, int entries, int format, int sense, double offset,
        double[] costs, double[] lower, double[] upper, double[] rowLower, double[] rowUpper,
        int[] starts, int[] indices, double[] values, int[] integrality);

    [LibraryImport(Library)]
    private static partial int Highs_changeColsCostByRange(nint highs, int first, int last, double[] costs);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Highs_writeModel(nint highs, string path);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Highs_readModel(nint highs, string path);

    [LibraryImport(Library)]
    private static partial int Highs_run(nint highs);

    [LibraryImport(Library)]
    private static partial double Highs_getRunTime(nint highs);

    [LibraryImport(Library)]
    private static partial int Highs_getModelStatus(nint highs);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Highs_getIntInfoValue(nint highs, string name, out int value);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Highs_getDoubleInfoValue(nint highs, string name, out double value);

    [LibraryImport(Library)]
    private static partial int Highs_setCallback(nint highs, nint callback, nint data);

    [LibraryImport(Library)]
    private static partial int Highs_startCallback(nint highs, int kind);

    [LibraryImport(Library)]
    private static partial int Highs_getSolution(nint highs, [Out] double[] values, nint costs, nint activities, nint duals);
}
