using System.Runtime.InteropServices;

namespace Bilevel.Formats;

/// <summary>
/// Parses expressions.
/// <code>
/// sum     = product { ("+" | "-") product }
/// product = factor { ("*" | "/") factor }          the "*" may be left out after a number
/// factor  = { "+" | "-" } primary [ "^" factor ]
/// primary = number | name [ "[" list "]" ] | name "(" list ")" | "{" list "}" | "(" list ")"
/// </code>
/// No word is reserved. Those of <see cref="IndexingParser"/> count only inside brackets, braces or a call, which no file of
/// release 0.1.0 has.
/// </summary>
internal sealed class ExpressionParser
{
    // The addends of the sums that are open, innermost last.
    private readonly List<Addend> addends = [];
    private int depth;

    public ExpressionParser() => Indexing = new(this);

    public IndexingParser Indexing { get; }

    /// <summary>Is shown each number with an exponent.</summary>
    public Action<Token>? OnExponent { get; init; }

    public SyntaxNode Sum(BlpStatement statement)
    {
        var (first, start) = (statement.Current, addends.Count);
        do
        {
            Addend addend = Product(statement);
            addends.Add(addend);
        }
        while (statement.Current.Kind is TokenKind.Plus or TokenKind.Minus);

        Span<Addend> own = CollectionsMarshal.AsSpan(addends)[start..];
        SyntaxNode sum = own is [{ Scale: { Value: 1, Digits: null }, Factor: { } only }] ? only : new SumNode(first, [.. own]);
        CollectionsMarshal.SetCount(addends, start);
        return sum;
    }

    private static Number Signs(BlpStatement statement, Number scale)
    {
        while (statement.Current.Kind is TokenKind.Plus or TokenKind.Minus)
        {
            scale = statement.Take().Kind == TokenKind.Minus ? -scale : scale;
        }

        return scale;
    }

    private Addend Product(BlpStatement statement)
    {
        Token first = statement.Current;
        Number scale = 1;
        SyntaxNode? only = null;
        List<(SyntaxNode, bool)>? factors = null;
        bool isNumber, isDivisor = false;
        do
        {
            scale = Signs(statement, scale);
            isNumber = statement.Current.Kind == TokenKind.Number;
            if (isNumber && statement.Next.Kind != TokenKind.Power)
            {
                Token token = statement.Take();
                Number number = ValueOf(statement, token);
                scale = Arithmetic.Scale(scale, number, isDivisor, statement, token);
            }
            else if (only is null && factors is null && !isDivisor)
            {
                only = Power(statement);
            }
            else
            {
                (factors ??= only is null ? [] : [(only, false)]).Add((Power(statement), isDivisor));
            }

            isDivisor = statement.TryTake(TokenKind.Divide);
        }
        while (isDivisor || statement.TryTake(TokenKind.Times) || (isNumber && statement.IsAtImpliedFactor));

        return new(scale, factors is null ? only : new ProductNode(first, factors));
    }

    private SyntaxNode Power(BlpStatement statement)
    {
        SyntaxNode primary = Primary(statement);
        if (statement.Current.Kind != TokenKind.Power)
        {
            return primary;
        }

        Token sign = statement.Take(), start = statement.Current;
        if (++depth > ReaderLimits.Nesting)
        {
            throw statement.Error(sign, $"Powers are nested deeper than the limit of {ReaderLimits.Nesting}.", "Work some out.");
        }

        var exponent = new SumNode(start, [new(Signs(statement, 1), Power(statement))]);
        depth--;
        return new Operation(sign, Operator.Power, primary, exponent);
    }

    private SyntaxNode Primary(BlpStatement statement)
    {
        switch (statement.Current.Kind)
        {
            case TokenKind.Number:
                return new SumNode(statement.Current, [new(ValueOf(statement, statement.Take()), null)]);
            case TokenKind.OpenBrace:
                return Indexing.Call(statement, statement.Take(), TokenKind.CloseBrace);
            case TokenKind.Open when statement.IsIndexing:
                return Indexing.Parenthesised(statement);
            case TokenKind.Open:
                statement.Take();
                SyntaxNode sum = Sum(statement);
                statement.Expect(
                    TokenKind.Close, "an operator or ')'", "Join the terms with +, - or *, and close the parenthesis.");
                return sum;
        }

        Token name = statement.TakeName("a number, a name or '('", "Complete the expression.");
        if (statement.Current.Kind == TokenKind.QuotedName && name.Text[^1] == '.')
        {
            string column = $"{name.Text}{statement.Take().Name}";
            return new Reference(name, Indexing.Indices(statement)) { Name = column };
        }

        return name.Kind == TokenKind.Name && statement.TryTake(TokenKind.Open)
            ? Indexing.Call(statement, name, TokenKind.Close)
            : new Reference(name, Indexing.Indices(statement));
    }

    private Number ValueOf(BlpStatement statement, in Token number)
    {
        if (!Numerals.TryParse(number.Text, out Number value))
        {
            throw statement.Place(number, Numerals.Fault(number.Text));
        }

        if (number.Text.ContainsAny('e', 'E'))
        {
            OnExponent?.Invoke(number);
        }

        return value;
    }
}
