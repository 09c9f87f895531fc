using System.Runtime.InteropServices;
using System.Text;

namespace Bilevel.Native;

/// <summary>bilevel_progress.</summary>
[StructLayout(LayoutKind.Sequential)]
internal readonly struct Figures(double? objective, double? bound, double? gap, TimeSpan elapsed, long iterations)
{
    public readonly double Objective = objective ?? double.NaN, Bound = bound ?? double.NaN, Gap = gap ?? double.NaN;
    public readonly double Seconds = elapsed.TotalSeconds;
    public readonly long Iterations = iterations;
}

/// <summary>bilevel_observer.</summary>
[StructLayout(LayoutKind.Sequential)]
internal readonly unsafe struct Callbacks
{
    public readonly void* Context;
    public readonly delegate* unmanaged<void*, Figures*, int> OnProgress;
    public readonly delegate* unmanaged<void*, byte*, void> OnWarning;
    public readonly nint Stop;
}

/// <summary>The caller's callbacks and its wish to stop, during one call.</summary>
internal sealed unsafe class Observer : IDisposable
{
    private readonly Callbacks callbacks;
    private readonly CancellationTokenSource stop;
    private readonly Lock gate = new();

    public Observer(Callbacks* given)
    {
        callbacks = given is null ? default : *given;
        stop = CancellationTokenSource.CreateLinkedTokenSource(
            callbacks.Stop == 0 ? default : Handles.Stop(callbacks.Stop).Token);
    }

    public CancellationToken Cancellation => stop.Token;

    public void Report(Progress progress)
    {
        var figures = new Figures(progress.Objective, progress.Bound, progress.Gap, progress.Elapsed, progress.Iterations);
        lock (gate)
        {
            if (callbacks.OnProgress is not null && callbacks.OnProgress(callbacks.Context, &figures) != 0)
            {
                stop.Cancel();
            }
        }
    }

    public void Warn(string message)
    {
        if (callbacks.OnWarning is not null)
        {
            fixed (byte* text = Encoding.UTF8.GetBytes(message + '\0'))
            {
                lock (gate)
                {
                    callbacks.OnWarning(callbacks.Context, text);
                }
            }
        }
    }

    public void Dispose() => stop.Dispose();

    [UnmanagedCallersOnly(EntryPoint = "bilevel_stop_new")]
    internal static Code NewStop(nint* stop) =>
        Boundary.Guard(() => Boundary.Target(stop) = Handles.Add(new CancellationTokenSource()));

    [UnmanagedCallersOnly(EntryPoint = "bilevel_stop_request")]
    internal static Code RequestStop(nint stop) => Boundary.Guard(() => Handles.Stop(stop).Cancel());
}
