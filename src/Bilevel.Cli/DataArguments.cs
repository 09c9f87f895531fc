using System.CommandLine;
using Bilevel.Formats;

namespace Bilevel.Cli;

/// <summary><c>--set</c> and <c>--data</c>, which replace the params and tables of a .blp file.</summary>
internal sealed class DataArguments
{
    private const string SetWord = "--set", DataWord = "--data";

    private readonly Option<string[]> set =
        new(SetWord) { Description = "Give a param of a .blp file another value. May be repeated.", HelpName = "NAME=VALUE" };
    private readonly Option<string[]> data =
        new(DataWord)
        {
            Description = "Read a table of a .blp file from another CSV file. May be repeated.",
            HelpName =
            "TABLE=FILE"
        };

    public DataArguments(Command command)
    {
        command.Add(set);
        command.Add(data);
    }

    /// <summary>What the words from <see cref="Given"/> say, among any others.</summary>
    public static ModelData Of(IEnumerable<string> words) => Of(ValuesOf(SetWord, words), ValuesOf(DataWord, words));

    /// <summary>The word that sets a param as <c>NAME=VALUE</c> says.</summary>
    public static string Setting(string assignment) => $"{SetWord}={assignment}";

    /// <summary>Splits <c>NAME=VALUE</c>.</summary>
    public static (string Name, string Value) Split(string option, string form, string text) =>
        text.Split('=', 2, StringSplitOptions.TrimEntries) is [not "" and var name, not "" and var value]
            ? (name, value)
            : throw new UsageException($"{option} takes {form}, not {Characters.Quote(text)}.");

    public ModelData Read(ParseResult parsed) => Of(parsed.GetValue(set) ?? [], parsed.GetValue(data) ?? []);

    /// <summary>The options in one order, as words for a command line in any folder.</summary>
    public string[] Given(ParseResult parsed) =>
    [
        .. Read(parsed).Params.Select(pair => Setting($"{pair.Key}={pair.Value}")).Order(StringComparer.Ordinal),
        .. Read(parsed).Tables.Select(pair => $"{DataWord}={pair.Key}={Path.GetFullPath(pair.Value)}")
            .Order(StringComparer.Ordinal),
    ];

    private static IEnumerable<string> ValuesOf(string option, IEnumerable<string> words) =>
        from word in words where word.StartsWith($"{option}=", StringComparison.Ordinal) select word[(option.Length + 1)..];

    private static ModelData Of(IEnumerable<string> settings, IEnumerable<string> files) =>
        new() { Params = Pairs(SetWord, "NAME=VALUE", settings), Tables = Pairs(DataWord, "TABLE=FILE", files) };

    private static Dictionary<string, string> Pairs(string option, string form, IEnumerable<string> texts)
    {
        Dictionary<string, string> pairs = [];
        foreach (string text in texts)
        {
            var (name, value) = Split(option, form, text);
            if (!pairs.TryAdd(name, value))
            {
                throw new UsageException($"{option} names {Characters.Quote(name)} twice. Keep one.");
            }
        }

        return pairs;
    }
}
