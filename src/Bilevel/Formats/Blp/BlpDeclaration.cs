namespace Bilevel.Formats;

/// <summary>
/// One statement <c>var NAMES [integer | binary] [&gt;= lo] [&lt;= hi] [in [lo, hi]]</c>, its parts in any order.
/// </summary>
internal sealed class BlpDeclaration(BlpStatement statement, Level level, BlpExpressions expressions)
{
    private const string Form = "Write, for example, 'var x, y >= 0' or 'var n integer in [0, 10]'.";

    private Number? lower;
    private Number? upper;
    private bool isInteger;
    private bool isBinary;

    /// <summary>Adds the variables to the level and to the table of names.</summary>
    public void Declare(BlpNames names)
    {
        List<Token> declared = [];
        statement.Take();
        do
        {
            declared.Add(statement.TakeName("the name of a variable", Form));
        }
        while (statement.TryTake(TokenKind.Comma));

        while (statement.Current.Kind != TokenKind.End)
        {
            ReadAttribute();
        }

        Number least = isBinary && !(lower?.Value > 0) ? 0 : lower ?? double.NegativeInfinity;
        Number most = isBinary && !(upper?.Value < 1) ? 1 : upper ?? double.PositiveInfinity;
        foreach (Token name in declared)
        {
            statement.Source.Reading.Cancellation.ThrowIfCancellationRequested();
            try
            {
                names.Add(level.Declare(name.Name.ToString(), least, most, isInteger || isBinary));
            }
            catch (ModelException fault)
            {
                throw statement.Place(name, fault);
            }
        }
    }

    private void ReadAttribute()
    {
        Token token = statement.Current;
        if (!token.IsComparison && !token.Is("integer", "binary", "in"))
        {
            throw statement.Unexpected("'integer', 'binary' or a bound", Form);
        }

        statement.Take();
        isInteger |= token.Is("integer");
        isBinary |= token.Is("binary");
        if (token.Is("in"))
        {
            ReadInterval(token);
        }
        else if (token.IsComparison)
        {
            Number bound = ReadBound();
            lower = token.Kind == TokenKind.AtMost ? lower : Once(lower, bound, token);
            upper = token.Kind == TokenKind.AtLeast ? upper : Once(upper, bound, token);
        }
    }

    private void ReadInterval(Token keyword)
    {
        statement.Expect(TokenKind.OpenBracket, "'['", Form);
        lower = Once(lower, ReadBound(), keyword);
        statement.Expect(TokenKind.Comma, "a comma", Form);
        upper = Once(upper, ReadBound(), keyword);
        if (statement.Current.Kind == TokenKind.Comma)
        {
            throw statement.Error(
                statement.Current, "The interval has more than two numbers, or a decimal comma.", Numerals.DecimalCommaRemedy);
        }

        statement.Expect(TokenKind.CloseBracket, "']'", Form);
    }

    private Number ReadBound() => expressions.Parse(statement, level).Constant;

    private Number Once(Number? earlier, Number bound, Token place) =>
        earlier is null ? bound : throw statement.Error(place, "This bound is given twice.", "Keep one of the two.");
}
