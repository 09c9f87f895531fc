using System.Runtime.InteropServices;
using Bilevel.Modeling;

namespace Bilevel.Formats;

/// <summary>
/// Parses expressions and multiplies them out, exactly.
/// <code>
/// sum     = product { ("+" | "-") product }
/// product = factor { "*" factor }                  the "*" may be left out after a number
/// factor  = { "+" | "-" } (number | name | "dual" "(" name ")" | "(" sum ")")
/// </code>
/// Each step appends its terms to one list, so a long sum takes linear time.
/// </summary>
internal sealed class BlpExpressions(BlpNames names)
{
    private readonly List<Term> terms = [];
    private long expanded;

    /// <summary>Parses a sum. Only the leader's may hold duals.</summary>
    public Polynomial Parse(BlpStatement statement, Level level)
    {
        terms.Clear();
        Sum(statement, level);
        return Polynomial.Of(CollectionsMarshal.AsSpan(terms));
    }

    private static Number Multiply(Number a, Number b, BlpStatement statement, in Token place) =>
        a is { Value: 1, Digits: null } && b.Digits is null ? b : MultiplyInRange(a, b, statement, place);

    private static Number MultiplyInRange(Number a, Number b, BlpStatement statement, Token place)
    {
        statement.Source.Reading.Cancellation.ThrowIfCancellationRequested();
        Number product = a * b;
        bool underflows = a.Value != 0 && b.Value != 0 && Math.Abs(product.Value) < 1e-307 && Math.Abs(a.Value) != 1;
        bool overflows = double.IsFinite(a.Value) && double.IsFinite(b.Value) && !double.IsFinite(product.Value);
        return underflows || overflows || product.Digits?.Length > ReaderLimits.NumberLength
            ? throw statement.Error(
                place,
                $"This product is out of range, or longer than the limit of {ReaderLimits.NumberLength} digits.",
                "Rescale or round it.")
            : product;
    }

    private void Sum(BlpStatement statement, Level level)
    {
        do
        {
            Product(statement, level);
        }
        while (statement.Current.Kind is TokenKind.Plus or TokenKind.Minus);
    }

    private void Product(BlpStatement statement, Level level)
    {
        // The numbers gather in the scale, and the other factors in terms[start..].
        Token first = statement.Current;
        int start = terms.Count;
        Number scale = 1;
        bool isNumber;
        do
        {
            while (statement.Current.Kind is TokenKind.Plus or TokenKind.Minus)
            {
                scale = statement.Take().Kind == TokenKind.Minus ? -scale : scale;
            }

            Token token = statement.Current;
            isNumber = token.Kind == TokenKind.Number;
            if (isNumber)
            {
                scale = Multiply(scale, names.ValueOf(statement, statement.Take()), statement, token);
                continue;
            }

            int middle = terms.Count;
            Factor(statement, level);
            if (middle > start)
            {
                MultiplyOut(start, middle, statement, token);
            }
        }
        while (statement.TryTake(TokenKind.Times) || (isNumber && IsImpliedFactor(statement.Current)));

        if (terms.Count == start)
        {
            terms.Add(new(1, Symbol.One));
        }

        foreach (ref Term term in CollectionsMarshal.AsSpan(terms)[start..])
        {
            term = term with { Coefficient = Multiply(term.Coefficient, scale, statement, first) };
        }
    }

    // In "var x >= 0 integer" the last word is no factor.
    private bool IsImpliedFactor(Token token) => token.Kind == TokenKind.Open || (token.IsName && names.AreComplete);

    private void Factor(BlpStatement statement, Level level)
    {
        if (statement.TryTake(TokenKind.Open))
        {
            Sum(statement, level);
            statement.Expect(TokenKind.Close, "an operator or ')'", "Join the terms with +, - or *, and close the parenthesis.");
            return;
        }

        Token name = statement.TakeName("a number, a name or '('", "Complete the expression.");
        if (name.Is("dual") && statement.TryTake(TokenKind.Open))
        {
            Token row = statement.TakeName("the name of a row", "Write dual(row).");
            statement.Expect(TokenKind.Close, "')'", "Write dual(row).");
            terms.Add(new(1, names.DualOf(statement, row, level)));
        }
        else
        {
            terms.Add(names.TermOf(statement, name));
        }
    }

    /// <summary>Replaces terms[start..middle] and terms[middle..] with their product.</summary>
    private void MultiplyOut(int start, int middle, BlpStatement statement, Token place)
    {
        Polynomial left = Polynomial.Of(CollectionsMarshal.AsSpan(terms)[start..middle]);
        Polynomial right = Polynomial.Of(CollectionsMarshal.AsSpan(terms)[middle..]);
        if (left.Degree + right.Degree > 2)
        {
            throw statement.Error(
                place, "A term multiplies more than two variables or duals.", "Keep each product to two factors.");
        }

        var (a, b) = (left.Terms, right.Terms);
        expanded += Math.Max(((long)a.Length * b.Length) - 1, 0);
        if (expanded > ReaderLimits.ExpandedTerms)
        {
            throw statement.Error(
                place,
                $"Multiplying out makes more than the limit of {ReaderLimits.ExpandedTerms} terms.",
                "Give a long sum a variable of its own, and multiply that.");
        }

        // The zero keeps a product that vanishes apart from one that has no factor yet.
        CollectionsMarshal.SetCount(terms, start);
        terms.Add(new(0, Symbol.One));
        foreach (Term s in a)
        {
            foreach (Term t in b)
            {
                Number coefficient = Multiply(s.Coefficient, t.Coefficient, statement, place);
                terms.Add(s.IsProduct ? s with { Coefficient = coefficient }
                    : t.IsProduct ? t with { Coefficient = coefficient }
                    : Term.Product(coefficient, s.First, t.First));
            }
        }
    }
}
