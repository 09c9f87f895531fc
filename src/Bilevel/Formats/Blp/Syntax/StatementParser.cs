namespace Bilevel.Formats;

/// <summary>Parses each kind of statement, from its first token to its end.</summary>
internal sealed class StatementParser(ExpressionParser expressions)
{
    private const string RowForm = "Join terms with +, - or *, and write a row as 'x + y <= 4' or '0 <= x + y <= 4'.";
    private const string VariableForm = "Write, for example, 'var x, y >= 0' or 'var n integer in [0, 10]'.";

    private readonly IndexingParser indexing = expressions.Indexing;

    public ParamSyntax Param(BlpStatement statement)
    {
        const string Form = "Write, for example, 'param water = 400' or 'param half[t in hours] = hours.demand[t] / 2'.";
        statement.Take();
        DeclaredName declared = indexing.Declared(statement, "the name of a param", Form);
        SyntaxNode? value = statement.TryTake(TokenKind.Equal) ? expressions.Sum(statement) : null;
        statement.Expect(TokenKind.End, value is null ? "'='" : "an operator or the end of the line", Form);
        return new(declared, value);
    }

    public SetSyntax Set(BlpStatement statement)
    {
        const string Form = "Write, for example, 'set steps = 1..3' or 'set seasons = {\"wet\", \"dry\"}'.";
        statement.Take();
        Token name = statement.TakeName("the name of a set", Form);
        statement.Expect(TokenKind.Equal, "'='", Form);
        SyntaxNode members = indexing.Range(statement);
        statement.Expect(TokenKind.End, "the end of the line", Form);
        return new(name, members);
    }

    public static TableSyntax Table(BlpStatement statement)
    {
        const string Form = "Write, for example, 'table rain[season, hour] from \"rain.csv\"', with the key columns in brackets.";
        statement.Take();
        Token name = statement.TakeName("the name of a table", Form);
        statement.Expect(TokenKind.OpenBracket, "'['", Form);
        List<string> keys = [];
        do
        {
            keys.Add(statement.TakeName("the name of a key column", Form).Name.ToString());
        }
        while (statement.TryTake(TokenKind.Comma));

        statement.Expect(TokenKind.CloseBracket, "']'", Form);
        Token file = statement.TryTake("from") ? statement.Current : throw statement.Unexpected("'from'", Form);
        statement.Expect(TokenKind.QuotedName, "a file in double quotes", Form);
        statement.Expect(TokenKind.End, "the end of the line", Form);
        return new(name, [.. keys], file);
    }

    public SectionSyntax Section(BlpStatement statement)
    {
        const string Form = "Write 'leader', 'follower' or 'follower name' on a line of its own.";
        Token keyword = statement.Take();
        DeclaredName? declared = keyword.Is("follower") && statement.Current.IsName
            ? indexing.Declared(statement, "", Form)
            : null;
        statement.TryTake(TokenKind.Colon);
        statement.Expect(TokenKind.End, "the end of the line", Form);
        return new(keyword, declared);
    }

    public VariablesSyntax Variables(BlpStatement statement)
    {
        VariablesSyntax variables = new([]);
        statement.Take();
        do
        {
            variables.Declared.Add(indexing.Declared(statement, "the name of a variable", VariableForm));
        }
        while (statement.TryTake(TokenKind.Comma));

        while (statement.Current.Kind != TokenKind.End)
        {
            variables = WithAttribute(statement, variables);
        }

        return variables;
    }

    public ObjectiveSyntax Objective(BlpStatement statement)
    {
        Token keyword = statement.Take();
        statement.TryTake(TokenKind.Colon);
        SyntaxNode body = expressions.Sum(statement);
        statement.Expect(
            TokenKind.End, "an operator or the end of the line", "Join terms with +, - or *, and give each row its own line.");
        return new(keyword, keyword.Text[..3].Is("max") ? Sense.Maximize : Sense.Minimize, body);
    }

    public RowSyntax Row(BlpStatement statement)
    {
        DeclaredName? label = statement.HasLabel ? indexing.Declared(statement, "", RowForm) : null;
        if (label is not null)
        {
            statement.Take();
        }

        SyntaxNode left = expressions.Sum(statement);
        Token first = statement.Current.IsComparison ? statement.Take() : throw statement.Unexpected("an operator", RowForm);
        SyntaxNode right = expressions.Sum(statement);
        Token second = statement.Current;
        SyntaxNode? far = second.IsComparison && statement.TryTake(second.Kind) ? expressions.Sum(statement) : null;
        if (far is not null && (first.Kind != second.Kind || first.Kind == TokenKind.Equal))
        {
            throw statement.Error(
                second, "A row with two comparisons must read 'a <= b <= c' or 'a >= b >= c'.", "Write it so, or as two rows.");
        }

        statement.Expect(TokenKind.End, "an operator or the end of the line", RowForm);
        return new(statement.First, label, left, first.Kind, right, far);
    }

    private VariablesSyntax WithAttribute(BlpStatement statement, VariablesSyntax variables)
    {
        Token token = statement.Current;
        if (!token.IsComparison && !token.Is("integer", "binary", "in"))
        {
            throw statement.Unexpected("'integer', 'binary' or a bound", VariableForm);
        }

        statement.Take();
        SyntaxNode? bound = token.IsComparison ? expressions.Sum(statement) : null;
        var (lower, upper) = token.Is("in")
            ? Interval(statement)
            : (token.Kind == TokenKind.AtMost ? null : bound, token.Kind == TokenKind.AtLeast ? null : bound);
        return variables with
        {
            Lower = Once(variables.Lower, lower),
            Upper = Once(variables.Upper, upper),
            IsInteger = variables.IsInteger || token.Is("integer"),
            IsBinary = variables.IsBinary || token.Is("binary"),
        };

        SyntaxNode? Once(SyntaxNode? earlier, SyntaxNode? later) => earlier is null || later is null
            ? earlier ?? later
            : throw statement.Error(token, "This bound is given twice.", "Keep one of the two.");
    }

    private (SyntaxNode? Lower, SyntaxNode? Upper) Interval(BlpStatement statement)
    {
        statement.Expect(TokenKind.OpenBracket, "'['", VariableForm);
        SyntaxNode lower = expressions.Sum(statement);
        statement.Expect(TokenKind.Comma, "a comma", VariableForm);
        SyntaxNode upper = expressions.Sum(statement);
        if (statement.Current.Kind == TokenKind.Comma)
        {
            throw statement.Error(
                statement.Current, "The interval has more than two numbers, or a decimal comma.", Numerals.DecimalCommaRemedy);
        }

        statement.Expect(TokenKind.CloseBracket, "']'", VariableForm);
        return (lower, upper);
    }
}
