using System.Runtime.InteropServices;

namespace Bilevel.Lp;

/// <summary>One silent, single-threaded instance of HiGHS that holds a program and stops at a deadline.</summary>
internal sealed unsafe class HighsInstance : IDisposable
{
    private readonly Deadline deadline;
    private GCHandle self;

    public HighsInstance(LinearProgram program, Deadline deadline)
    {
        this.deadline = deadline;
        Handle = Highs.Create();
        self = GCHandle.Alloc(this);
        if (Highs.SizeOfInteger(Handle) != sizeof(int))
        {
            throw new PlatformNotSupportedException("The HiGHS library that was found uses 64-bit integers.");
        }

        Check(Highs.SetOption(Handle, "output_flag", false));
        Check(Highs.SetOption(Handle, "threads", 1));
        Set("small_matrix_value", Tolerance.HighsEntry);
        Set("large_matrix_value", double.PositiveInfinity);
        var (matrix, columns) = (program.Matrix, program.Columns);
        Check(Highs.PassLp(
            Handle, columns, program.Rows, matrix.Values.Length, Highs.ByRows, Highs.Minimize, 0, program.Cost, program.Lower,
            program.Upper, program.Lower.AsSpan(columns), program.Upper.AsSpan(columns),
            matrix.Starts, matrix.Columns, matrix.Values));
        Check(Highs.SetCallback(Handle, &Interrupt, GCHandle.ToIntPtr(self)));
        Check(Highs.StartCallback(Handle, Highs.Callback.SimplexInterrupt));
    }

    public nint Handle { get; private set; }

    /// <summary>Whether HiGHS has refused a call, so that it may hold another program than was meant.</summary>
    public bool HasFailed { get; private set; }

    /// <summary>Called about once for each iteration. The run is interrupted if it returns true.</summary>
    public Func<bool>? Pauses { get; init; }

    public void Check(int callStatus) => HasFailed |= callStatus == Highs.Error;

    public void Set(string option, string value) => Check(Highs.SetOption(Handle, option, value));

    public void Set(string option, double value) => Check(Highs.SetOption(Handle, option, value));

    /// <summary>The outcome, or null if HiGHS failed.</summary>
    public Highs.ModelStatus? Run()
    {
        deadline.ThrowIfPassed();
        return HasFailed || Highs.Run(Handle) == Highs.Error ? null : Highs.GetModelStatus(Handle);
    }

    /// <summary>By variable of the program that it holds: whether it is basic. None is if there is no basis.</summary>
    public bool[] Basis(LinearProgram program)
    {
        int[] status = new int[program.Size];
        if (Highs.GetInfo(Handle, "basis_validity", out int isValid) != Highs.Error && isValid != 0)
        {
            Check(Highs.GetBasis(Handle, status, status.AsSpan(program.Columns)));
        }

        return Array.ConvertAll(status, own => own == Highs.Basic);
    }

    public void Dispose()
    {
        if (Handle != 0)
        {
            Highs.Destroy(Handle);
            self.Free();
            Handle = 0;
        }
    }

    // The flag persists between runs, so it is written on every call.
    [UnmanagedCallersOnly]
    private static void Interrupt(int type, nint message, nint output, int* userInterrupt, nint instance) =>
        *userInterrupt = GCHandle.FromIntPtr(instance).Target is HighsInstance own
            && (own.deadline.HasPassed || own.Pauses?.Invoke() == true) ? 1 : 0;
}
