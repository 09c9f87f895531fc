namespace Bilevel.Formats;

/// <summary>
/// Reads a .blp file: each statement is parsed to a syntax tree and then expanded. There are two passes, because a variable may
/// be used above its declaration. The first takes the definitions, the sections and the variables; the second takes the
/// objectives and the rows. No tree outlives its statement, so a file that is written out in full takes no more memory than its
/// model. Most statements of such a file need no tree at all: see <see cref="PlainReader"/>.
/// </summary>
internal sealed class BlpReader
{
    private readonly Model model = new();
    private readonly Preamble preamble;
    private readonly Sections expansion;
    private readonly List<Section> sections = [];

    private BlpReader(string file, ModelData data, Reading reading)
    {
        var definitions = new Definitions(reading);
        var evaluator = new Evaluator(definitions, new(file, reading.Cancellation), model.VariableNames);
        var names = new ExpandedNames(evaluator, definitions);
        preamble = new(evaluator, definitions, names, data);
        expansion = new(model, evaluator, definitions, names);
    }

    private bool HasLeader => sections.Exists(section => section.Keyword.Is("leader"));

    /// <param name="open">Starts a pass.</param>
    /// <param name="folder">What the paths of tables are relative to.</param>
    /// <param name="data">The params and tables to replace.</param>
    /// <param name="reading">What the caller asked for.</param>
    public static Model Read(Func<Reading, TextSource> open, string folder, ModelData data, Reading reading)
    {
        BlpReader reader;
        using (TextSource first = open(reading with { OnWarning = null }))
        {
            reader = new(first.Name, data, reading);
            reader.ReadDeclarations(first, folder, reading);
        }

        using TextSource second = open(reading);
        reader.ReadAlgebra(second);
        return reader.model;
    }

    /// <summary>The files of the tables, which are not read.</summary>
    public static List<string> TableFiles(TextSource source, string folder, ModelData data)
    {
        var lexer = new BlpLexer(source);
        List<string> files = [];
        while (lexer.Next() is { Kind: < BlpStatementKind.Section } statement)
        {
            if (statement.Kind == BlpStatementKind.Table && StatementParser.Table(statement) is var table
                && !data.TableTexts.ContainsKey(table.Name.Name.ToString()))
            {
                files.Add(Preamble.PathOf(table, data, folder));
            }
        }

        return files;
    }

    private static void RequirePlace(BlpStatement statement, bool isInSection)
    {
        if (statement.Kind > BlpStatementKind.Section && !isInSection)
        {
            throw statement.Error(
                statement.First,
                "This statement is in no section.",
                statement.Next.Kind == TokenKind.Equal
                    ? "For a constant, put 'param' before it. A row needs a line 'leader' or 'follower' above it."
                    : "Put a line 'leader' or 'follower' above it.");
        }

        if (statement.Kind < BlpStatementKind.Section && isInSection)
        {
            throw statement.Error(
                statement.First, $"A {statement.First.Text} cannot stand in a section.", "Move it above the first section.");
        }
    }

    private void ReadDeclarations(TextSource source, string folder, Reading reading)
    {
        var (lexer, plain) = (new BlpLexer(source), new PlainReader(source, model, expansion));
        var parser = new StatementParser(new());
        while (lexer.Next() is { } statement)
        {
            RequirePlace(statement, isInSection: sections.Count > 0);
            switch (statement.Kind)
            {
                case BlpStatementKind.Param:
                    preamble.Define(parser.Param(statement));
                    break;
                case BlpStatementKind.Set:
                    preamble.Define(parser.Set(statement));
                    break;
                case BlpStatementKind.Table:
                    preamble.Define(StatementParser.Table(statement), folder, reading);
                    break;
                case BlpStatementKind.Section when statement.First.Is("leader") && HasLeader:
                    throw statement.Error(
                        statement.First, "This is a second 'leader' section.", "Move its statements into the first.");
                case BlpStatementKind.Section:
                    sections.Add(expansion.Open(parser.Section(statement)));
                    break;
                case BlpStatementKind.Declaration:
                    expansion.Add(parser.Variables(statement), sections[^1]);
                    break;
                case BlpStatementKind.Row when statement.First.Name is ['_', ..] && statement.HasLabel:
                    expansion.ReservedNames.Add(statement.First.Name.ToString());
                    break;
            }

            if (sections.Count > 0)
            {
                plain.ReadDeclarations(sections[^1]);
            }
        }

        if (!HasLeader)
        {
            throw source.Error(
                "The file has no 'leader' section.", "Add a line 'leader' above the leader's variables and objective.");
        }

        preamble.RequireAllUsed(source.Name);
    }

    private void ReadAlgebra(TextSource source)
    {
        var (lexer, plain) = (new BlpLexer(source), new PlainReader(source, model, expansion));
        var parser = new StatementParser(new() { OnExponent = number => WarnOf(number, source) });
        int section = -1;
        while (lexer.Next() is { } statement)
        {
            section += statement.Kind == BlpStatementKind.Section ? 1 : 0;
            if (section == sections.Count || (section < 0 && statement.Kind > BlpStatementKind.Section))
            {
                throw source.Error("The file changed while it was read.", "Try again.");
            }

            if (statement.Kind == BlpStatementKind.Objective)
            {
                expansion.Add(parser.Objective(statement), sections[section]);
            }
            else if (statement.Kind == BlpStatementKind.Row)
            {
                expansion.Add(parser.Row(statement), sections[section]);
            }

            if (section >= 0)
            {
                plain.ReadAlgebra(sections[section]);
            }
        }

        expansion.Finish();
        if (sections.Find(one => !one.HasObjective && one.Levels.Count > 0) is var (keyword, levels))
        {
            source.WarnOnce(
                "objective", $"'{levels[0].Level.Name}' has no objective, so all its feasible choices are equally good.",
                    keyword.Line);
        }
    }

    private void WarnOf(Token number, TextSource source)
    {
        ReadOnlySpan<char> exponent = number.Text[number.Text.IndexOfAny('e', 'E')..];
        ReadOnlySpan<char> lookalike = exponent is [_, < '0' or > '9', ..] ? exponent[..1] : exponent;
        if (model.VariableNames.IndexOf(lookalike) >= 0)
        {
            source.WarnOnce(
                "exponent",
                $"{Characters.Quote(number.Text)} was read as a number. For the variable '{lookalike}', put a space before it.",
                number.Line);
        }
    }
}
