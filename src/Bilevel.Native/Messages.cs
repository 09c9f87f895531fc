namespace Bilevel.Native;

/// <summary>The library's messages name the options of its C# API. This puts those of the C interface in their place.</summary>
internal static class Messages
{
    private static readonly (string Library, string Interface)[] Phrases =
    [
        ("Use Relaxation.Follower (SolveOptions.Relax) to drop that, or Relaxation.All",
            "Set the option relax to \"follower\" to drop that, or to \"all\""),
        ("Use Method.BigM,", "Set the option method to \"big-m\","),
        ("SolveOptions.BigM", "the option big_m"),
        ("SolveOptions.Pessimistic", "the option pessimistic"),
        ("SolveOptions.Start", "the option start"),
        ("SolveOptions.Method", "the option method"),
        ("SolveOptions.Certificate", "the option certificate"),
        ("ModelData.Params", "the option params"),
        ("with auxPath.", "with the option aux."),
    ];

    public static string Of(Exception? error) => error switch
    {
        null => "",
        ModelException => Phrases.Aggregate(
            error.Message, (text, phrase) => text.Replace(phrase.Library, phrase.Interface, StringComparison.Ordinal)),
        BadArgumentException or IOException or UnauthorizedAccessException => error.Message,
        OperationCanceledException => "Stopped.",
        OutOfMemoryException => "Out of memory. Lower the option memory_limit or threads, or use a larger machine.",
        DllNotFoundException => "HiGHS could not be loaded. Its library must lie beside this one.",
        _ => $"Bilevel failed, which is a fault of its own: {error.GetType().Name}: {error.Message}",
    };
}
