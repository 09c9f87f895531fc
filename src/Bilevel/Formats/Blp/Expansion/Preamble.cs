using System.Text;
using Bilevel.Modeling;

namespace Bilevel.Formats;

/// <summary>Defines the params, sets and tables above a file's first section, with what the caller replaces.</summary>
internal sealed class Preamble(Evaluator evaluator, Definitions definitions, ExpandedNames names, ModelData data)
{
    private readonly Scope scope = evaluator.Scope;
    private readonly HashSet<string> replaced = [];

    // The names of the replaced params, by each way in which the model may spell them.
    private readonly Dictionary<string, string> spellings = data.Params.Keys
        .SelectMany(
            name => new[] { name, Respelt(name, dropsMidnight: false), Respelt(name, dropsMidnight: true) }, KeyValuePair.Create)
        .DistinctBy(pair => pair.Value).ToDictionary(pair => pair.Value, pair => pair.Key);

    /// <summary>The file that a table is read from. The one that the model names is relative to the model's folder.</summary>
    public static string PathOf(TableSyntax table, ModelData data, string folder)
    {
        string named = table.File.Name.ToString(), path = Path.Combine(folder, named);
        return data.Tables.GetValueOrDefault(table.Name.Name.ToString())
            ?? (File.Exists(path) ? path : Path.Combine(folder, named.Replace('\\', '/')));
    }

    public void Define(ParamSyntax syntax)
    {
        var (declared, formula) = syntax;
        var (name, param) = (NewName(declared.Name), new Param(declared.Indices.Length));

        // It is known from its first value on, so that later ones can build on earlier ones.
        definitions.Params[name] = param;
        evaluator.Loops.Declare(declared, () =>
        {
            string full = data.Params.Count > 0 ? names.Of(name, declared.Indices) : name;
            Value? own = formula is null ? null : evaluator.ValueOf(formula);
            Value value = spellings.TryGetValue(full, out string? given) && replaced.Add(given)
                ? Given(full, data.Params[given], own, declared.Name)
                : own ?? throw scope.Error(
                    declared.Name,
                    $"The param {Characters.Quote(name)} has no value.",
                    "Write '= value' after it, or give it one with ModelData.Params.");
            if (!param.Values.TryAdd(evaluator.KeyOf(declared.Indices), value))
            {
                throw scope.Error(declared.Name, "This key of the param is defined twice.", "List all its indices in brackets.");
            }
        });
    }

    public void Define(SetSyntax syntax)
    {
        var (name, set) = (NewName(syntax.Name), evaluator.SetOf(syntax.Members));
        set.Headings = set.Headings is [null] ? [name] : set.Headings;
        definitions.Sets[name] = set;
    }

    public void Define(TableSyntax syntax, string folder, Reading reading)
    {
        var (name, path) = (NewName(syntax.Name), PathOf(syntax, data, folder));
        string? text = data.TableTexts.GetValueOrDefault(name);
        if (text is null && !Path.Exists(path) && !data.Tables.ContainsKey(name))
        {
            throw scope.Error(
                syntax.File, $"There is no file {Characters.Quote(path)}.", "Check the path, which is relative to the model.");
        }

        using TextSource source = text is null ? TextSource.Open(path, reading) : TextSource.Of($"<table {name}>", text, reading);
        CsvFile file = text is null ? CsvFile.Read(source, syntax.Keys, reading) : CsvFile.ReadPlain(source, syntax.Keys);
        definitions.Tables[name] = new(file, syntax.Keys, definitions.Lookalikes);
        definitions.Sets[name] = definitions.Tables[name].Keys;
    }

    /// <summary>Refuses a replacement that replaced nothing, since the model would be solved as if it had.</summary>
    public void RequireAllUsed(string file)
    {
        if (data.Tables.Keys.Concat(data.TableTexts.Keys)
            .FirstOrDefault(name => !definitions.Tables.ContainsKey(name)) is string table)
        {
            throw Missing("table", table, definitions.Tables.Keys);
        }

        if (data.Params.Keys.FirstOrDefault(name => !replaced.Contains(name)) is string param)
        {
            throw definitions.Params.ContainsKey(param.Split('[')[0])
                ? new($"{Characters.Quote(param)} names no single value of its param.", "Give keys that it has, as in half[3].",
                    file)
                : Missing("param", param, definitions.Params.Keys);
        }

        ModelException Missing(string kind, string name, ICollection<string> known) => new(
            $"The model has no {kind} {Characters.Quote(name)} to replace.",
            Spelling.Suggest(
                name, known, known.Count == 0 ? $"Define it with '{kind}'." : $"It has {string.Join(", ", known.Take(20))}."),
            file);
    }

    private static string Respelt(string name, bool dropsMidnight)
    {
        if (IndexedName.Parse(name) is not var (stem, keys))
        {
            return name;
        }

        var text = new StringBuilder(stem).Append('[');
        foreach (Value key in keys.Select(Value.OfText))
        {
            (dropsMidnight && Moments.HasDate(key.Text) && Moments.DayOf(key.Text!) is string day ? new(0, day) : key)
                .AppendTo(text);
            text.Append(',');
        }

        text[^1] = ']';
        return text.ToString();
    }

    private string NewName(Token token) => token.Name.ToString() is var name && definitions.KindOf(name) is string kind
        ? throw scope.Error(token, $"There is already a {kind} named {Characters.Quote(name)}.", "Give each its own name.")
        : token.Kind == TokenKind.Name ? name : throw scope.Error(token, "This name cannot be in quotes.", "Use a plain word.");

    // A param that the file gives a number stays a number.
    private Value Given(string name, string text, Value? own, Token place)
    {
        ModelException fault = Numerals.Fault(text);
        return Numerals.TryParseBound(text.Trim(), out Number number) || Numerals.TryParseExact(text, out number) ? new(number)
            : own is not { Text: null } ? Value.OfText(text.Trim().Trim('"'))
            : throw scope.Error(place, $"{Characters.Quote(name)} cannot be given this value. {fault.Problem}", fault.Remedy);
    }
}
