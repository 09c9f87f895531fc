using System.Runtime.InteropServices;
using Bilevel.Modeling;

namespace Bilevel.Formats;

/// <summary>
/// Takes the commonest of the <see cref="PlainLines"/> straight into the model, with no tokens and no syntax tree, and passes
/// over those that belong to the other pass. It stops before any other statement, which the parser then reads or refuses.
/// <code>
/// declaration = "var" name { "," name } ( "binary" | [ "integer" ] [ bounds ] )
/// bounds      = "in" "[" bound "," bound "]" | ("&gt;=" | "&lt;=") bound
/// objective   = ("minimize" | "maximize") sum
/// row         = [ name ":" ] sum ("&lt;=" | "&gt;=" | "=") sum
/// sum         = term { ("+" | "-") term }
/// term        = { "+" | "-" } ( number [ [ "*" ] variable ] | variable )
/// </code>
/// </summary>
internal sealed class PlainReader(TextSource source, Model model, Sections sections)
{
    private readonly PlainLines lines = new(source);
    private readonly List<Range> names = [];
    private readonly List<Number> coefficients = [];
    private readonly List<int> variables = [];
    private Number constant;

    public void ReadDeclarations(Section section)
    {
        while (lines.Peek() is { IsEmpty: false } statement && (IsAlgebra(statement) || TryDeclare(new(statement), section)))
        {
            lines.Take();
        }
    }

    public void ReadAlgebra(Section section)
    {
        while (lines.Peek() is { IsEmpty: false } statement && (IsDeclaration(new(statement)) || TryAdd(new(statement), section)))
        {
            lines.Take();
        }
    }

    // A label that starts with an underscore may be the name that an unnamed row would get, so the first pass must see it.
    private static bool IsAlgebra(ReadOnlySpan<char> statement)
    {
        var text = new PlainText(statement);
        return SenseOf(ref text) is not null || (text.Current != '_' && !StartsWithKeyword(text) && statement.Contains('='));
    }

    private static bool IsDeclaration(PlainText text) => text.TryTake("var") && text.TryTakeName(out _);

    private static bool StartsWithKeyword(PlainText text) =>
        text.TryTakeName(out Range word) && BlpStatement.IsKeyword(text[word]);

    private static Sense? SenseOf(ref PlainText text) =>
        text.TryTake("minimize") ? Sense.Minimize : text.TryTake("maximize") ? Sense.Maximize : null;

    private static bool TryTakeBound(ref PlainText text, out Number bound)
    {
        bool isMinus = text.TakeSigns(), isInfinite = text.TryTake("inf");
        bound = double.PositiveInfinity;
        bool isTaken = isInfinite || text.TryTakeNumber(out bound);
        bound = isMinus ? -bound : bound;
        return isTaken;
    }

    private static bool TryTakeBounds(ref PlainText text, ref Number lower, ref Number upper) => text.TryTake("in")
        ? text.TryTake('[') && TryTakeBound(ref text, out lower) && text.TryTake(',') && TryTakeBound(ref text, out upper)
            && text.TryTake(']')
        : text.TryTake(">=") ? TryTakeBound(ref text, out lower) : !text.TryTake("<=") || TryTakeBound(ref text, out upper);

    private bool TryDeclare(PlainText text, Section section)
    {
        if (sections.PlainLevelOf(section) is not Level level || !text.TryTake("var") || !TryTakeNames(ref text))
        {
            return false;
        }

        bool isBinary = text.TryTake("binary"), isInteger = isBinary || text.TryTake("integer");
        (Number lower, Number upper) = isBinary ? (0, 1) : (double.NegativeInfinity, double.PositiveInfinity);
        if (!(isBinary || TryTakeBounds(ref text, ref lower, ref upper)) || !text.IsAtEnd)
        {
            return false;
        }

        foreach (Range name in names)
        {
            try
            {
                level.Declare(text[name].ToString(), lower, upper, isInteger);
            }
            catch (ModelException fault)
            {
                throw lines.Place(fault, name.Start.Value);
            }
        }

        return true;
    }

    private bool TryTakeNames(ref PlainText text)
    {
        names.Clear();
        while (text.TryTakeName(out Range name))
        {
            names.Add(name);
            if (!text.TryTake(','))
            {
                return true;
            }
        }

        return false;
    }

    private bool TryAdd(PlainText text, Section section)
    {
        names.Clear();
        coefficients.Clear();
        constant = 0;
        int start = text.Position;
        try
        {
            return sections.PlainLevelOf(section) is Level level && (SenseOf(ref text) is Sense sense
                ? TrySetObjective(text, sense, section, level)
                : !StartsWithKeyword(text) && TryAddRow(text, level));
        }
        catch (ModelException fault)
        {
            throw lines.Place(fault, start);
        }
    }

    private bool TrySetObjective(PlainText text, Sense sense, Section section, Level level)
    {
        if (section.HasObjective || !TryTakeSum(ref text, isNegated: false) || LinearTerms(text) is not Polynomial objective)
        {
            return false;
        }

        section.HasObjective = true;
        level.SetObjective(sense, objective with { Constant = constant });
        return true;
    }

    private bool TryAddRow(PlainText text, Level level)
    {
        PlainText rest = text;
        bool hasLabel = rest.TryTakeName(out Range label) && rest.TryTake(':');
        text = hasLabel ? rest : text;
        if (!TryTakeSum(ref text, isNegated: false))
        {
            return false;
        }

        char comparison = text.Current;
        if (!(text.TryTake("<=") || text.TryTake(">=") || text.TryTake('=')) || !TryTakeSum(ref text, isNegated: true)
            || LinearTerms(text) is not Polynomial body)
        {
            return false;
        }

        level.AddRow(
            hasLabel ? text[label].ToString() : sections.UnusedRowName(),
            body,
            comparison == '<' ? double.NegativeInfinity : -constant,
            comparison == '>' ? double.PositiveInfinity : -constant);
        return true;
    }

    private bool TryTakeSum(ref PlainText text, bool isNegated)
    {
        do
        {
            bool isMinus = text.TakeSigns() != isNegated, hasNumber = text.TryTakeNumber(out Number number);
            number = !hasNumber ? (isMinus ? -1 : 1) : isMinus ? -number : number;
            bool needsName = !hasNumber || text.TryTake('*');
            if (text.TryTakeName(out Range name))
            {
                names.Add(name);
                coefficients.Add(number);
            }
            else if (needsName)
            {
                return false;
            }
            else
            {
                constant += number;
            }
        }
        while (text.Current is '+' or '-');

        return true;
    }

    // The terms that were taken; null if the statement goes on, or a name is no variable's. The lookups have a loop of their
    // own, in which their cache misses overlap.
    private Polynomial? LinearTerms(PlainText text)
    {
        variables.Clear();
        foreach (Range name in CollectionsMarshal.AsSpan(names))
        {
            variables.Add(model.VariableNames.IndexOf(text[name]));
        }

        if (!text.IsAtEnd || variables.Contains(-1))
        {
            return null;
        }

        var terms = new Term[names.Count];
        for (int k = 0; k < terms.Length; k++)
        {
            terms[k] = new(coefficients[k], Symbol.OfVariable(variables[k]));
        }

        return Polynomial.Adopt(terms);
    }
}
