using Bilevel.Modeling;

namespace Bilevel.Formats;

/// <summary>
/// Reads a .blp file in two passes, because a name may be used above its declaration. The first takes the sections, the
/// variables and the rows' names; the second takes the objectives and the rows.
/// </summary>
internal sealed class BlpReader
{
    private const string RowForm = "Join terms with +, - or *, and write a row as 'x + y <= 4' or '0 <= x + y <= 4'.";

    private readonly Model model = new();
    private readonly BlpNames names = new();
    private readonly BlpExpressions expressions;
    private readonly List<(Level Level, int Line)> sections = [];
    private readonly HashSet<Level> levelsWithObjective = [];

    private BlpReader() => expressions = new(names);

    public static Model Read(Func<Reading, TextSource> open, Reading reading)
    {
        var reader = new BlpReader();
        using (TextSource first = open(reading with { OnWarning = null }))
        {
            reader.ReadDeclarations(first);
        }

        using TextSource second = open(reading);
        reader.ReadAlgebra(second);
        return reader.model;
    }

    private static Polynomial Difference(Polynomial left, Polynomial right) => right.Degree == 0
        ? left with { Constant = left.Constant - right.Constant }
        : Polynomial.Of([.. left.Terms, .. right.Terms.Select(term => term with { Coefficient = -term.Coefficient })]);

    /// <summary>Adds a statement to the model, and places what the model's rules say against it.</summary>
    private void Add(BlpStatement statement, Polynomial polynomial, Action add)
    {
        // The rules would name the term, but cannot name the dual of a row that is yet to come.
        static bool IsHugeDual(Term term) => term.First.IsDual && !(Math.Abs(term.Coefficient.Value) < ModelRules.Infinite);
        if (!polynomial.IsPlain && Array.Exists(polynomial.Terms, IsHugeDual))
        {
            throw statement.Error(
                statement.First, "The coefficient of a dual is too large.", "Give a number below 1e20 in size.");
        }

        try
        {
            add();
            model.RememberPlace(polynomial, statement.Source.Name, statement.First.Line);
        }
        catch (ModelException fault)
        {
            throw statement.Place(statement.First, fault);
        }
    }

    private void ReadDeclarations(TextSource source)
    {
        var lexer = new BlpLexer(source, skimsRows: true);
        int rows = 0;
        while (lexer.Next() is { } statement)
        {
            BlpStatementKind kind = statement.Kind;
            if (kind == BlpStatementKind.Section)
            {
                sections.Add((ReadSection(statement), statement.First.Line));
            }
            else if (sections.Count == 0)
            {
                throw statement.Error(
                    statement.First, "This statement is in no section.", "Put a line 'leader' or 'follower' above it.");
            }
            else if (kind == BlpStatementKind.Declaration)
            {
                new BlpDeclaration(statement, sections[^1].Level, expressions).Declare(names);
            }
            else if (kind == BlpStatementKind.Row && statement.TakeLabel() is { } label)
            {
                names.AddRow(statement, label, rows, sections[^1].Level);
            }

            rows += kind == BlpStatementKind.Row ? 1 : 0;
        }

        if (!HasLeader())
        {
            throw source.Error(
                "The file has no 'leader' section.", "Add a line 'leader' above the leader's variables and objective.");
        }

        names.AreComplete = true;
    }

    private bool HasLeader() => sections.Exists(section => section.Level.IsLeader);

    private Level ReadSection(BlpStatement statement)
    {
        Token keyword = statement.Take();
        Token? name = keyword.Is("follower") && statement.Current.IsName ? statement.Take() : null;
        statement.TryTake(TokenKind.Colon);
        statement.Expect(
            TokenKind.End, "the end of the line", "Write 'leader', 'follower' or 'follower name' on a line of its own.");
        if (keyword.Is("leader"))
        {
            return HasLeader()
                ? throw statement.Error(keyword, "This is a second 'leader' section.", "Move its statements into the first.")
                : model.Leader;
        }

        try
        {
            int place = model.Followers.Count + 1;
            return model.AddFollower(name is { } given ? given.Name.ToString() : place == 1 ? "follower" : $"follower{place}");
        }
        catch (ModelException fault)
        {
            throw statement.Place(name ?? keyword, fault);
        }
    }

    private void ReadAlgebra(TextSource source)
    {
        var lexer = new BlpLexer(source);
        int section = -1;
        while (lexer.Next() is { } statement)
        {
            BlpStatementKind kind = statement.Kind;
            section += kind == BlpStatementKind.Section ? 1 : 0;
            if (section < 0 || section == sections.Count)
            {
                throw source.Error("The file changed while it was read.", "Try again.");
            }

            if (kind == BlpStatementKind.Objective)
            {
                ReadObjective(statement, sections[section].Level);
            }
            else if (kind == BlpStatementKind.Row)
            {
                ReadRow(statement, sections[section].Level);
            }
        }

        foreach (var (level, line) in sections.Where(section => !levelsWithObjective.Contains(section.Level)))
        {
            source.WarnOnce("objective", $"'{level.Name}' has no objective, so all its feasible choices are equally good.", line);
        }
    }

    private void ReadObjective(BlpStatement statement, Level level)
    {
        Token keyword = statement.Take();
        if (!levelsWithObjective.Add(level))
        {
            throw statement.Error(
                keyword, $"'{level.Name}' already has an objective.", "Keep one, or start a new section above this line.");
        }

        statement.TryTake(TokenKind.Colon);
        Polynomial objective = expressions.Parse(statement, level);
        statement.Expect(
            TokenKind.End, "an operator or the end of the line", "Join terms with +, - or *, and give each row its own line.");
        Sense sense = keyword.Text[..3].Is("max") ? Sense.Maximize : Sense.Minimize;
        Add(statement, objective, () => level.SetObjective(sense, objective));
    }

    private void ReadRow(BlpStatement statement, Level level)
    {
        string name = statement.TakeLabel() is { } label ? label.Name.ToString() : names.NameForRow(model.Rows.Count);
        Polynomial left = expressions.Parse(statement, level);
        Token comparison = statement.Current.IsComparison ? statement.Take() : throw statement.Unexpected("an operator", RowForm);
        Polynomial right = expressions.Parse(statement, level);
        var (body, lower, upper) = statement.Current.IsComparison
            ? ReadRange(statement, level, left, comparison, right)
            : (Difference(left, right),
                comparison.Kind == TokenKind.AtMost ? double.NegativeInfinity : 0,
                comparison.Kind == TokenKind.AtLeast ? double.PositiveInfinity : 0);
        statement.Expect(TokenKind.End, "an operator or the end of the line", RowForm);
        Add(statement, body, () => level.AddRow(name, body, lower, upper));
    }

    private (Polynomial Body, Number Lower, Number Upper) ReadRange(
        BlpStatement statement, Level level, Polynomial left, Token first, Polynomial middle)
    {
        Token second = statement.Take();
        Polynomial right = expressions.Parse(statement, level);
        if (first.Kind != second.Kind || first.Kind == TokenKind.Equal || left.Degree > 0 || right.Degree > 0)
        {
            throw statement.Error(
                second, "A row with two comparisons must read 'number <= expression <= number'.", "Write it so, or as two rows.");
        }

        return first.Kind == TokenKind.AtMost ? (middle, left.Constant, right.Constant) : (middle, right.Constant, left.Constant);
    }
}
