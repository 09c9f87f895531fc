namespace Bilevel.Cli;

/// <summary>The library's messages name the options of its API. This puts the command's flags in their place.</summary>
internal static class CommandPhrases
{
    // Each phrase is long enough not to occur in a name from a model, and holds nothing that JSON escapes.
    private static readonly (string Library, string Command)[] Phrases =
    [
        ("Give it with SolveOptions.BigM.", "Give it with --big-m (SolveOptions.BigM)."),
        ("Use Method.BigM, or leave out SolveOptions.BigM.", "Add --method big-m, or leave out --big-m."),
        ("Leave out SolveOptions.Pessimistic.", "Leave out --pessimistic."),
        ("Leave out SolveOptions.Start.", "Leave out --start."),
        ("Use Method.Classic, or leave out SolveOptions.Classic.", "Add --method classic, or leave them out."),
        ("Leave out SolveOptions.Method, or leave out SolveOptions.Certificate.",
            "Leave out --method, or leave out --certificate."),
        ("Leave out SolveOptions.Method.", "Leave out --method."),
        ("Leave out SolveOptions.Certificate, or do not split.", "Leave out --certificate or --slurm."),
        ("Use Relaxation.Follower (SolveOptions.Relax) to drop that, or Relaxation.All for the leader's too.",
            "Pass --relax follower (in C#, SolveOptions.Relax) to drop that, or --relax all for the leader's too."),
        ("or give it one with ModelData.Params.", "or give it one with --set."),
        ("Put one there or name it with auxPath.", "Put one there or name it with --aux."),
        ("for another model, or for another Relaxation.", "for another model, or for another --relax."),
        ("This file is already in use.", "This file is already in use by the command."),
    ];

    public static string Reword(string text)
    {
        foreach (var (library, command) in Phrases)
        {
            text = text.Replace(library, command, StringComparison.Ordinal);
        }

        return text;
    }
}
