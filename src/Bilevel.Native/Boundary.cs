using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;

namespace Bilevel.Native;

/// <summary>The codes of bilevel.h.</summary>
internal enum Code
{
    Ok,
    BadModel,
    BadArgument,
    Stopped,
    NoMemory,
    Failed,
}

/// <summary>What crosses between C and .NET: texts, arrays, and exceptions as codes.</summary>
internal static unsafe class Boundary
{
    private const int Interface = 1;

    private static readonly UTF8Encoding StrictUtf8 = new(encoderShouldEmitUTF8Identifier: false, throwOnInvalidBytes: true);
    private static readonly byte[] Release = Pinned(typeof(Model).Assembly.GetName().Version!.ToString(3));

    [ThreadStatic]
    private static Exception? lastError;

    // The collector frees them when they are replaced, or when their thread ends.
    [ThreadStatic]
    private static byte[]? lastText, lastFile;

    /// <summary>Runs a call from C. No exception leaves it.</summary>
    public static Code Guard(Action call)
    {
        try
        {
            HighsFolder.Announce();
            call();
            return Code.Ok;
        }
        catch (Exception error)
        {
            lastError = error;
            return error switch
            {
                ModelException or IOException or UnauthorizedAccessException => Code.BadModel,
                BadArgumentException => Code.BadArgument,
                OperationCanceledException => Code.Stopped,
                OutOfMemoryException => Code.NoMemory,
                _ => Code.Failed,
            };
        }
    }

    /// <summary>A copy that holds until this thread returns another.</summary>
    public static byte* Return(string text) => AddressOf(lastText = Pinned(text));

    public static string? TextOrNull(byte* text)
    {
        try
        {
            return text is null ? null : StrictUtf8.GetString(MemoryMarshal.CreateReadOnlySpanFromNullTerminated(text));
        }
        catch (DecoderFallbackException)
        {
            throw new BadArgumentException("A text is not UTF-8.");
        }
    }

    public static string Text(byte* text, [CallerArgumentExpression(nameof(text))] string name = "") =>
        TextOrNull(text) ?? throw IsNull(name);

    public static ReadOnlySpan<T> Array<T>(T* first, int count, [CallerArgumentExpression(nameof(first))] string name = "")
        where T : unmanaged =>
        count < 0 ? throw new BadArgumentException($"The number of {name} is negative.")
        : first is null && count > 0 ? throw IsNull(name)
        : new(first, count);

    /// <summary>Where an answer goes. It is cleared, so that a failed call leaves no handle to free.</summary>
    public static ref T Target<T>(T* place, [CallerArgumentExpression(nameof(place))] string name = "")
        where T : unmanaged
    {
        *(place is null ? throw IsNull(name) : place) = default;
        return ref *place;
    }

    public static void SetIfWanted(int* place, int value)
    {
        if (place is not null)
        {
            *place = value;
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "bilevel_interface")]
    internal static int InterfaceVersion() => Interface;

    [UnmanagedCallersOnly(EntryPoint = "bilevel_version")]
    internal static byte* Version() => AddressOf(Release);

    [UnmanagedCallersOnly(EntryPoint = "bilevel_last_error")]
    internal static byte* LastError(byte** file, int* line)
    {
        SetIfWanted(line, (lastError as ModelException)?.Line ?? 0);
        byte* message = AddressOf("Out of memory.\0"u8), place = AddressOf("\0"u8);
        try
        {
            place = AddressOf(lastFile = Pinned((lastError as ModelException)?.File ?? ""));
            message = Return(Messages.Of(lastError));
        }
        catch (OutOfMemoryException)
        {
            // The constant says so.
        }

        if (file is not null)
        {
            *file = place;
        }

        return message;
    }

    private static BadArgumentException IsNull(string name) => new($"The argument {name} is null.");

    private static byte* AddressOf(ReadOnlySpan<byte> unmoving) =>
        (byte*)Unsafe.AsPointer(ref MemoryMarshal.GetReference(unmoving));

    private static byte[] Pinned(string text)
    {
        byte[] bytes = GC.AllocateArray<byte>(Encoding.UTF8.GetByteCount(text) + 1, pinned: true);
        Encoding.UTF8.GetBytes(text, bytes);
        return bytes;
    }
}

/// <summary>The caller has broken a rule of bilevel.h.</summary>
internal sealed class BadArgumentException(string message) : Exception(message);
