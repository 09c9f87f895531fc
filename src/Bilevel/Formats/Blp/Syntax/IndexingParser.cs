namespace Bilevel.Formats;

/// <summary>
/// Parses indices, sets and conditions.
/// <code>
/// list      = condition { "," condition } | condition "for" domain
/// domain    = entry [ "if" condition ] { ("," | "for") entry [ "if" condition ] }
/// entry     = pattern "in" range | sum             a sum only in a declaration
/// condition = all { "or" all },   all = test { "and" test }
/// test      = { "not" } range [ (comparison | [ "not" ] "in") range ]
/// range     = sum [ ".." sum ]
/// </code>
/// </summary>
internal sealed class IndexingParser(ExpressionParser expressions)
{
    private const string DomainForm = "Write, for example, 'for p in plants, t in hours if t > 1'.";

    /// <summary>The indices in brackets, if any follow.</summary>
    public SyntaxNode[]? Indices(BlpStatement statement)
    {
        if (!statement.TryTake(TokenKind.OpenBracket))
        {
            return null;
        }

        statement.IndexingDepth++;
        SyntaxNode[] indices = List(statement, expressions.Sum);
        Close(statement, TokenKind.CloseBracket, "',' or ']'", "Write indices as in x[p, t]. To add them up, write sum(...).");
        return indices;
    }

    /// <summary>The rest of a call or a set, after its opening.</summary>
    public SyntaxNode Call(BlpStatement statement, Token name, TokenKind closing)
    {
        statement.IndexingDepth++;
        SyntaxNode[] arguments = statement.Current.Kind == TokenKind.CloseBrace ? [] : List(statement, Condition);
        Domain? domain = arguments.Length == 1 && statement.TryTake("for") ? Domain(statement, indices: null) : null;
        string sign = closing == TokenKind.Close ? "')'" : "'}'";
        Close(statement, closing, domain is null ? $"an operator, 'for' or {sign}" : $"',', 'if' or {sign}", DomainForm);
        return new Call(name, arguments, domain);
    }

    public SyntaxNode Parenthesised(BlpStatement statement)
    {
        Token open = statement.Take();
        SyntaxNode[] parts = List(statement, Condition);
        statement.Expect(TokenKind.Close, "an operator or ')'", "Join the terms with +, - or *, and close the parenthesis.");
        return parts is [SyntaxNode only] ? only : new Operation(open, Operator.Tuple, parts);
    }

    /// <summary>A name that is declared, with its domain in brackets if one follows.</summary>
    public DeclaredName Declared(BlpStatement statement, string expected, string remedy)
    {
        Token name = statement.TakeName(expected, remedy);
        if (!statement.TryTake(TokenKind.OpenBracket))
        {
            return new(name, [], null);
        }

        statement.IndexingDepth++;
        List<SyntaxNode> indices = [];
        Domain domain = Domain(statement, indices);
        Close(statement, TokenKind.CloseBracket, "',', 'if' or ']'", "Write, for example, x[p in plants, t in hours if t > 1].");
        return new(name, [.. indices], domain);
    }

    public SyntaxNode Range(BlpStatement statement)
    {
        statement.SplitRanges();
        SyntaxNode from = expressions.Sum(statement);
        return statement.Current.Kind == TokenKind.Range
            ? new Operation(statement.Take(), Operator.Range, from, expressions.Sum(statement))
            : from;
    }

    private static void Close(BlpStatement statement, TokenKind closing, string expected, string remedy)
    {
        statement.Expect(closing, expected, remedy);
        statement.IndexingDepth--;
    }

    private static SyntaxNode[] List(BlpStatement statement, Func<BlpStatement, SyntaxNode> parse)
    {
        List<SyntaxNode> items = [parse(statement)];
        while (statement.TryTake(TokenKind.Comma))
        {
            items.Add(parse(statement));
        }

        return [.. items];
    }

    private static SyntaxNode Joined(BlpStatement statement, string word, Operator kind, Func<BlpStatement, SyntaxNode> parse)
    {
        List<SyntaxNode> operands = [parse(statement)];
        Token place = statement.Current;
        while (statement.TryTake(word))
        {
            operands.Add(parse(statement));
        }

        return operands is [SyntaxNode only] ? only : new Operation(place, kind, [.. operands]);
    }

    private Domain Domain(BlpStatement statement, List<SyntaxNode>? indices)
    {
        List<Binding> bindings = [];
        List<SyntaxNode> conditions = [];
        do
        {
            SyntaxNode[] pattern = Operation.PartsOf(expressions.Sum(statement));
            indices?.AddRange(pattern);
            if (statement.TryTake("in"))
            {
                bindings.Add(new(pattern, Range(statement)));
            }
            else if (indices is null)
            {
                throw statement.Unexpected("'in'", DomainForm);
            }

            if (statement.TryTake("if"))
            {
                SyntaxNode condition = Condition(statement);
                conditions.AddRange(condition is Operation { Kind: Operator.And } all ? all.Operands : [condition]);
            }
        }
        while (statement.TryTake(TokenKind.Comma) || statement.TryTake("for"));

        // Each is a loop within the one before.
        return bindings.Count <= ReaderLimits.Indices && !(indices?.Count > ReaderLimits.Indices)
            ? new([.. bindings], [.. conditions])
            : throw statement.Error(statement.Current, $"There are over {ReaderLimits.Indices} indices here.", "Use fewer.");
    }

    private SyntaxNode Condition(BlpStatement statement) =>
        Joined(statement, "or", Operator.Or, _ => Joined(statement, "and", Operator.And, Test));

    private SyntaxNode Test(BlpStatement statement)
    {
        Token first = statement.Current;
        bool isNegated = false;

        // A row may be called "not", as in dual(not).
        while (statement.Next.Kind != TokenKind.Close && statement.TryTake("not"))
        {
            isNegated = !isNegated;
        }

        SyntaxNode test = Range(statement);
        isNegated ^= statement.Next.Is("in") && statement.TryTake("not");
        Operator? kind = statement.Current.Kind switch
        {
            TokenKind.Less => Operator.Less,
            TokenKind.AtMost => Operator.AtMost,
            TokenKind.Equal => Operator.Equal,
            TokenKind.Unequal => Operator.Unequal,
            TokenKind.AtLeast => Operator.AtLeast,
            TokenKind.Greater => Operator.Greater,
            _ => statement.Current.Is("in") ? Operator.In : null,
        };
        test = kind is null ? test : new Operation(statement.Take(), kind.Value, test, Range(statement));
        return isNegated ? new Operation(first, Operator.Not, test) : test;
    }
}
