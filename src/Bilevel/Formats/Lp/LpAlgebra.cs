using Bilevel.Modeling;

namespace Bilevel.Formats;

/// <summary>The numbers, variables and sums of an LP file. A variable exists from its first mention.</summary>
internal sealed class LpAlgebra(LpLexer lexer, FlatProgram program, SplitNames splitNames)
{
    private readonly List<Term> terms = [];

    public bool IsAtNumber => lexer.Current.Kind == TokenKind.Number
        || (lexer.IsAtVariable && Numerals.IsInfinity(lexer.Current.Text));

    /// <summary>Reads a sum, which may be empty.</summary>
    public (Term[] Terms, Number Constant) ReadSum()
    {
        terms.Clear();
        Number constant = 0;
        bool goesOn = lexer.IsAtVariable
            || lexer.Current.Kind is TokenKind.Number or TokenKind.Plus or TokenKind.Minus or TokenKind.OpenBracket;
        while (goesOn)
        {
            Number coefficient = lexer.TakeSigns();
            bool hasNumber = IsAtNumber;
            coefficient *= hasNumber ? ReadNumber() : 1;
            bool hasTimes = hasNumber && lexer.Current.Kind == TokenKind.Times;
            if (hasTimes)
            {
                lexer.Take();
            }

            if (!hasNumber && lexer.Current.Kind == TokenKind.OpenBracket)
            {
                ReadProducts(coefficient);
            }
            else if (hasNumber && !hasTimes && !lexer.IsAtVariable)
            {
                constant += coefficient;
            }
            else
            {
                terms.Add(new(Finite(coefficient), Symbol.OfVariable(ReadVariable())));
            }

            goesOn = lexer.Current.Kind is TokenKind.Plus or TokenKind.Minus;
        }

        return lexer.Current.Kind == TokenKind.Times ? throw lexer.Quadratic(lexer.Current) : ([.. terms], constant);
    }

    /// <summary>Reads a number with its sign; it may be infinite.</summary>
    public Number ReadNumber()
    {
        Number sign = lexer.TakeSigns();
        if (!IsAtNumber)
        {
            throw lexer.Unexpected("a number", "In an LP file, variables stand on the left and one number on the right.");
        }

        Token token = lexer.Take();
        return Numerals.TryParseBound(token.Text, out Number number)
            ? sign * number
            : throw lexer.Place(token, Numerals.Fault(token.Text));
    }

    public int ReadVariable()
    {
        Token name = lexer.IsAtVariable ? lexer.Take() : throw lexer.Unexpected("a variable", "Complete the line.");
        if (program.Columns.IndexOf(name.Text) is >= 0 and int column)
        {
            splitNames.SeeAgain(name, column);
            return column;
        }

        // Nearly any text is a name here, so these slips would otherwise make a new variable in silence.
        if (name.Is("nan") || Numerals.IsInfinity(name.Text))
        {
            throw lexer.Place(name, Numerals.Fault(name.Text));
        }

        if (name.Text.Count('(') != name.Text.Count(')') || name.Text[0] is ',' or ';' or '/' || name.Text[^1] is ',' or ';')
        {
            throw lexer.Error(
                name,
                $"{Characters.Quote(name.Text)} is no name.",
                "An LP file has no parentheses, division or separators; multiply out.");
        }

        splitNames.SeeNew(name, program.Columns.Count);
        return program.Columns.Add(new(name.Text.ToString()) { Line = name.Line });
    }

    private void ReadProducts(Number sign)
    {
        const string Form = "Write quadratic terms as '[ x^2 + 2 x * y ] / 2'.";
        lexer.Take();
        while (lexer.Current.Kind != TokenKind.CloseBracket)
        {
            Number coefficient = Finite(sign * lexer.TakeSigns() * (IsAtNumber ? ReadNumber() : 1));
            Symbol first = Symbol.OfVariable(ReadVariable());
            bool isSquare = lexer.Current.Kind == TokenKind.Power;
            Expect(isSquare || lexer.Current.Kind == TokenKind.Times, "'^' or '*'");
            Symbol second = isSquare ? first : Symbol.OfVariable(ReadVariable());
            if (isSquare)
            {
                Expect(lexer.Current.Text is "2", "2");
            }

            terms.Add(Term.Product(coefficient / 2, first, second));
        }

        // Readers differ on whether the terms are halved without it.
        lexer.Take();
        Expect(lexer.Current.Kind == TokenKind.Divide, "'/ 2'");
        Expect(lexer.Current.Text is "2", "2");

        void Expect(bool isThere, string expected) => _ = isThere ? lexer.Take() : throw lexer.Unexpected(expected, Form);
    }

    private Number Finite(Number coefficient) => Math.Abs(coefficient.Value) < ModelRules.Infinite
        ? coefficient
        : throw lexer.Error(lexer.Current, $"The coefficient {coefficient} is too large.", "Give a number below 1e20 in size.");
}
