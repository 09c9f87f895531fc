using System.CommandLine;
using System.Globalization;

namespace Bilevel.Cli;

/// <summary>Options whose values are read the same way in every locale, and refused with the rule that they break.</summary>
internal static class Parsers
{
    public static Option<double?> Number(
        string name, string placeholder, string description, Func<double, bool> isValid, string rule) =>
        new(name)
        {
            Description = description,
            HelpName = placeholder,
            CustomParser = argument =>
            {
                string text = argument.Tokens[0].Value;
                if (double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
                    && double.IsFinite(value)
                    && isValid(value))
                {
                    return value;
                }

                argument.AddError(
                    $"{name} must be {rule}, not '{text}'.{(text.Contains(',') ? " Write a decimal point, not a comma." : "")}");
                return null;
            },
        };

    public static Option<double?> Count(
        string name, string placeholder, string description, int least, int most = int.MaxValue) =>
        Number(
        name,
        placeholder,
        description,
        value => double.IsInteger(value) && value >= least && value <= most,
        most == int.MaxValue ? $"a whole number of at least {least}" : $"a whole number from {least} to {most}");

    public static Option<double?> BigM(string description) =>
        Number("--big-m", "M", description, value => value is > 0 and <= 1e14, "above 0 and at most 1e14");

    public static Option<string?> Word(string name, string description, params string[] words) => new(name)
    {
        Description = description,
        HelpName = string.Join("|", words),
        CustomParser = argument =>
        {
            string text = argument.Tokens[0].Value;
            string? word = Array.Find(words, word => word.Equals(text, StringComparison.OrdinalIgnoreCase));
            if (word is null)
            {
                argument.AddError($"{name} must be {string.Join(" or ", words)}, not '{text}'.");
            }

            return word;
        },
    };

    public static Option<string?> File(string name, string description) =>
        new(name) { Description = description, HelpName = "FILE" };

    /// <summary>The full path of a folder to write into, which need not exist yet.</summary>
    public static string OutputFolder(string path) =>
        path.Length == 0 ? throw new UsageException("The name of the output folder is empty. Name a folder.")
        : System.IO.File.Exists(path) ? throw new UsageException($"{path}: This is a file. Name a folder.")
        : Path.TrimEndingDirectorySeparator(Path.GetFullPath(path));
}
