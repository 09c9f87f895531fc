using Bilevel.Modeling;

namespace Bilevel.Api;

/// <summary>
/// Refuses options that do not go with each other or with the model, so that none is accepted and then ignored.
/// </summary>
internal static class OptionRules
{
    public static void Check(Model model, SolveOptions options)
    {
        MethodRules.CheckIntegerFollowers(model, options.Relax);
        if (options.Method != Method.Dbd || options.Certificate is not null)
        {
            string user = options.Method switch
            {
                Method.Classic => "The classic method",
                Method.BigM => "The big-M method",
                _ => "A certificate",
            };
            MethodRules.RequireLinearPrograms(model, options.Relax, user);
            Refuse(options.Pessimistic, $"{user} is only for optimistic solves.", "Leave out SolveOptions.Pessimistic.");
        }

        Refuse(
            options is { Method: Method.BigM, BigM: null },
            "The big-M method needs its M.",
            "Give it with SolveOptions.BigM.");
        Refuse(
            options is { Method: not Method.BigM, BigM: not null },
            "Only the big-M method uses an M.",
            "Use Method.BigM, or leave out SolveOptions.BigM.");
        Refuse(
            options is { Method: Method.BigM, Start: not null },
            "The big-M method takes no start.",
            "Leave out SolveOptions.Start.");
        Refuse(
            options is { Method: not Method.Classic, Classic: not null },
            "A first choice, a seed, cut shortening and the trace belong to the classic method.",
            "Use Method.Classic, or leave out SolveOptions.Classic.");
        Refuse(
            options.Classic is { FirstChoice: not null, Seed: not null },
            "The first choice is both given and drawn.",
            "Leave out the seed.");
        Refuse(
            options is { Method: not Method.Dbd, Certificate: not null },
            "Only the default method writes a certificate.",
            "Leave out SolveOptions.Method, or leave out SolveOptions.Certificate.");
        Refuse(
            options.Certificate is string path && !CanBeWritten(path),
            $"The certificate's path '{options.Certificate}' names no file in a folder that exists.",
            "Create the folder, or name another file.");
        foreach (Variable variable in options.Method == Method.Classic ? model.Variables : [])
        {
            Refuse(
                variable.IsIntegerUnder(options.Relax) && double.IsInfinity(variable.Upper - variable.Lower),
                $"The classic method chooses a value for each integer, and '{variable.Name}' has no finite range.",
                "Bound it, or use the default method.");
        }
    }

    private static bool CanBeWritten(string path) =>
        path.Length > 0 && !Directory.Exists(path) && Directory.Exists(Path.GetDirectoryName(Path.GetFullPath(path)));

    private static void Refuse(bool isWrong, string problem, string remedy)
    {
        if (isWrong)
        {
            throw new ModelException(problem, remedy);
        }
    }
}
