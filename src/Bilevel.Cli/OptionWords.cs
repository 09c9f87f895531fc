using System.CommandLine;
using System.Globalization;
using Bilevel.Formats;

namespace Bilevel.Cli;

/// <summary>
/// Refuses the words with a dash that the parser would take for names of files: an option that does not exist, and one that
/// stands where the value of another was left out.
/// </summary>
internal static class OptionWords
{
    /// <summary>The first fault of the command line, or null.</summary>
    public static string? Fault(Command root, string[] args)
    {
        Command command = root;
        for (int index = 0; index < args.Length && args[index] != "--"; index++)
        {
            string word = args[index];
            if (!IsOptionLike(word))
            {
                command = command.Subcommands.FirstOrDefault(subcommand => subcommand.Name == word) ?? command;
                continue;
            }

            string[] parts = word.Split(['=', ':'], 2);
            Option[] known = [.. command.Options, .. root.Options.Where(option => option.Recursive)];
            if (Array.Find(known, option => option.Name == parts[0] || option.Aliases.Contains(parts[0])) is not Option found)
            {
                string remedy = Path.Exists(word) ? $"For the file, write {Characters.Quote($"./{word}")}." : "";
                string advice = Spelling.Suggest(parts[0], known.Select(option => option.Name), remedy);
                return $"There is no option {Characters.Quote(parts[0])}. {advice}".TrimEnd();
            }

            if (found.Arity.MinimumNumberOfValues > 0 && parts is not [_, not ""])
            {
                string? value = parts.Length == 1 ? args.ElementAtOrDefault(++index) : null;
                if (value is null || IsOptionLike(value))
                {
                    return $"{found.Name} needs a value ({found.HelpName})" + (value is null
                        ? "."
                        : $", but {Characters.Quote(value)} follows. Join a value that starts with a dash to it with '='.");
                }
            }
        }

        return null;
    }

    // A negative number gets the message of the option that it is given to.
    private static bool IsOptionLike(string word) =>
        word is ['-', _, ..] && !double.TryParse(word, NumberStyles.Float, CultureInfo.InvariantCulture, out _);
}
