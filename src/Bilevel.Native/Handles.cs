using System.Collections.Concurrent;
using System.Runtime.InteropServices;

namespace Bilevel.Native;

/// <summary>
/// The objects that C holds. A handle is a number that is never used again, so a stale one is an error and no crash.
/// </summary>
internal static class Handles
{
    private static readonly ConcurrentDictionary<nint, object> Objects = [];
    private static long last;

    public static nint Add(object held)
    {
        var handle = (nint)Interlocked.Increment(ref last);
        Objects[handle] = held;
        return handle;
    }

    public static SharedModel Model(nint handle) => Get<SharedModel>(handle, "model");

    public static Solved Result(nint handle) => Get<Solved>(handle, "result");

    public static CancellationTokenSource Stop(nint handle) => Get<CancellationTokenSource>(handle, "stop");

    private static T Get<T>(nint handle, string kind)
        where T : class =>
        Objects.GetValueOrDefault(handle) as T ?? throw new BadArgumentException($"The handle is no {kind}, or has been freed.");

    [UnmanagedCallersOnly(EntryPoint = "bilevel_free")]
    internal static Code Free(nint handle) => Boundary.Guard(() =>
    {
        if (handle != 0 && !Objects.TryRemove(handle, out _))
        {
            throw new BadArgumentException("The handle is none of this library's, or has been freed.");
        }
    });
}
