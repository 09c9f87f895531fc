using System.Reflection;
using System.Runtime.InteropServices;

namespace Bilevel.Lp;

/// <summary>The part of the C API of HiGHS 1.12 that is used, with 32-bit integers.</summary>
internal static unsafe partial class Highs
{
    public const int Error = -1;
    public const int ByRows = 2;
    public const int Minimize = 1;
    public const int Basic = 1;

    private const string Library = "highs";

    static Highs() => NativeLibrary.SetDllImportResolver(typeof(Highs).Assembly, Resolve);

    public enum ModelStatus
    {
        Empty = 6,
        Optimal = 7,
        Infeasible = 8,
        UnboundedOrInfeasible = 9,
        Unbounded = 10,
        ObjectiveBound = 11,
    }

    public enum Callback
    {
        SimplexInterrupt = 1,
        IpmInterrupt = 2,
        MipInterrupt = 6,
    }

    [LibraryImport(Library, EntryPoint = "Highs_create")]
    public static partial nint Create();

    [LibraryImport(Library, EntryPoint = "Highs_destroy")]
    public static partial void Destroy(nint highs);

    [LibraryImport(Library, EntryPoint = "Highs_getSizeofHighsInt")]
    public static partial int SizeOfInteger(nint highs);

    [LibraryImport(Library, EntryPoint = "Highs_setBoolOptionValue", StringMarshalling = StringMarshalling.Utf8)]
    public static partial int SetOption(nint highs, string name, [MarshalAs(UnmanagedType.I4)] bool value);

    [LibraryImport(Library, EntryPoint = "Highs_setIntOptionValue", StringMarshalling = StringMarshalling.Utf8)]
    public static partial int SetOption(nint highs, string name, int value);

    [LibraryImport(Library, EntryPoint = "Highs_setStringOptionValue", StringMarshalling = StringMarshalling.Utf8)]
    public static partial int SetOption(nint highs, string name, string value);

    [LibraryImport(Library, EntryPoint = "Highs_setDoubleOptionValue", StringMarshalling = StringMarshalling.Utf8)]
    public static partial int SetOption(nint highs, string name, double value);

    [LibraryImport(Library, EntryPoint = "Highs_setCallback")]
    public static partial int SetCallback(nint highs, delegate* unmanaged<int, nint, nint, int*, nint, void> callback, nint data);

    [LibraryImport(Library, EntryPoint = "Highs_startCallback")]
    public static partial int StartCallback(nint highs, Callback callback);

    [LibraryImport(Library, EntryPoint = "Highs_passLp")]
    public static partial int PassLp(
        nint highs, int columns, int rows, int entries, int format, int sense, double offset, ReadOnlySpan<double> cost,
        ReadOnlySpan<double> columnLower, ReadOnlySpan<double> columnUpper, ReadOnlySpan<double> rowLower,
        ReadOnlySpan<double> rowUpper, ReadOnlySpan<int> starts, ReadOnlySpan<int> indices, ReadOnlySpan<double> values);

    [LibraryImport(Library, EntryPoint = "Highs_changeColsCostByRange")]
    public static partial int ChangeCosts(nint highs, int first, int last, ReadOnlySpan<double> cost);

    [LibraryImport(Library, EntryPoint = "Highs_changeColBounds")]
    public static partial int ChangeColumnBounds(nint highs, int column, double lower, double upper);

    [LibraryImport(Library, EntryPoint = "Highs_changeRowBounds")]
    public static partial int ChangeRowBounds(nint highs, int row, double lower, double upper);

    [LibraryImport(Library, EntryPoint = "Highs_changeColIntegrality")]
    public static partial int ChangeIntegrality(nint highs, int column, int integrality);

    [LibraryImport(Library, EntryPoint = "Highs_run")]
    public static partial int Run(nint highs);

    [LibraryImport(Library, EntryPoint = "Highs_clearSolver")]
    public static partial int ClearSolver(nint highs);

    [LibraryImport(Library, EntryPoint = "Highs_getModelStatus")]
    public static partial ModelStatus GetModelStatus(nint highs);

    [LibraryImport(Library, EntryPoint = "Highs_getIntInfoValue", StringMarshalling = StringMarshalling.Utf8)]
    public static partial int GetInfo(nint highs, string name, out int value);

    [LibraryImport(Library, EntryPoint = "Highs_getInt64InfoValue", StringMarshalling = StringMarshalling.Utf8)]
    public static partial int GetLongInfo(nint highs, string name, out long value);

    [LibraryImport(Library, EntryPoint = "Highs_getSolution")]
    public static partial int GetSolution(
        nint highs, Span<double> columnValues, Span<double> columnDuals, Span<double> rowValues, Span<double> rowDuals);

    [LibraryImport(Library, EntryPoint = "Highs_getBasis")]
    public static partial int GetBasis(nint highs, Span<int> columnStatus, Span<int> rowStatus);

    [LibraryImport(Library, EntryPoint = "Highs_getDualRay")]
    public static partial int GetDualRay(nint highs, out int hasRay, Span<double> ray);

    [LibraryImport(Library, EntryPoint = "Highs_getPrimalRay")]
    public static partial int GetPrimalRay(nint highs, out int hasRay, Span<double> ray);

    // The file carries its version in its name, which the runtime's own probing does not try.
    private static nint Resolve(string name, Assembly assembly, DllImportSearchPath? path)
    {
        string file =
            OperatingSystem.IsWindows() ? "highs.dll" : OperatingSystem.IsMacOS() ? "libhighs.1.dylib" : "libhighs.so.1";
        return name == Library ? NativeLibrary.Load(file, assembly, path) : 0;
    }
}
