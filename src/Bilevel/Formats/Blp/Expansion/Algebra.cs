using System.Runtime.InteropServices;
using Bilevel.Modeling;

namespace Bilevel.Formats;

/// <summary>
/// Multiplies expressions out, exactly. Each step appends its terms to one list, so a long sum takes linear time.
/// </summary>
internal sealed class Algebra(Evaluator evaluator, ExpandedNames names, Duals duals)
{
    private readonly Scope scope = evaluator.Scope;
    private readonly List<Term> terms = [];
    private long multiplied;

    /// <summary>The level in whose section the expressions stand.</summary>
    public Level? Level { get; set; }

    /// <summary>The left side, less the right one if there is one. Its duals are numbered as <see cref="Duals"/> says.</summary>
    public Polynomial Expand(SyntaxNode left, SyntaxNode? right = null)
    {
        terms.Clear();
        Append(left, 1);
        if (right is not null)
        {
            Append(right, -1);
        }

        return Merged(0, terms.Count, left.Place);
    }

    private void Append(SyntaxNode node, Number scale)
    {
        switch (node)
        {
            case Reference reference when !evaluator.IsConstant(reference) && names.VariableOf(reference) is int variable:
                Add(new(scale, Symbol.OfVariable(variable)), node);
                break;
            case SumNode sum:
                foreach (var (factor, operand) in sum.Addends)
                {
                    AppendAddend(operand, Times(scale, factor, operand ?? node), node);
                }

                break;
            case ProductNode product:
                AppendProduct(product.Factors, scale);
                break;
            case Operation { Kind: Operator.Power, Operands: [var operand, var exponent] } when HasSymbols(operand):
                AppendProduct([.. Enumerable.Repeat((operand, false), TimesOf(exponent))], scale);
                break;
            case Call { Function: "sum", Arguments: [var body], Domain: Domain domain }:
                AppendSum(body, domain, scale);
                break;
            case Call { Function: "if", Arguments: [var condition, var then, var otherwise] }:
                (double repeats, evaluator.Loops.Repeats) = (evaluator.Loops.Repeats, 1);
                Append(evaluator.Holds(condition) ? then : otherwise, scale);
                evaluator.Loops.Repeats = repeats;
                break;
            case Call { Function: "dual", Arguments: [Reference row], Domain: null }:
                Add(new(scale, duals.SymbolOf(names.Of(row), row.Place, Level!)), node);
                break;
            default:
                Add(new(Times(scale, evaluator.NumberOf(node), node), Symbol.One), node);
                break;
        }
    }

    private void AppendAddend(SyntaxNode? operand, Number scale, SyntaxNode sum)
    {
        if (operand is null)
        {
            Add(new(scale, Symbol.One), sum);
        }
        else
        {
            Append(operand, scale);
        }
    }

    private void AppendSum(SyntaxNode body, Domain domain, Number scale)
    {
        Loops loops = evaluator.Loops;
        loops.Size.CheckTerms(loops.Repeats * loops.KnownCount(domain), body.Place);
        loops.Each(domain, () => Append(body, scale));
    }

    private void Add(Term term, SyntaxNode node)
    {
        terms.Add(term);
        if (scope.Count > 0)
        {
            evaluator.Loops.Size.AddTerm(node.Place);
        }
    }

    private Number Times(Number a, Number b, SyntaxNode node) => Arithmetic.Scale(a, b, divides: false, scope, node.Place);

    private int TimesOf(SyntaxNode exponent) => evaluator.Whole(exponent) is (1 or 2) and long times
        ? (int)times
        : throw scope.Error(exponent.Place, "A variable can only be squared.", "Write x^2, or keep powers to numbers.");

    private bool HasSymbols(SyntaxNode node)
    {
        int start = terms.Count;
        Append(node, 1);
        bool hasSymbols = terms.FindIndex(start, term => term.First != Symbol.One) >= 0;
        CollectionsMarshal.SetCount(terms, start);
        return hasSymbols;
    }

    // The numbers gather in the scale, and the other factors in terms[start..].
    private void AppendProduct(List<(SyntaxNode Factor, bool IsDivisor)> factors, Number scale)
    {
        int start = terms.Count;
        foreach (var (factor, isDivisor) in factors)
        {
            int middle = terms.Count;
            Append(factor, 1);
            if (ConstantFrom(middle, factor) is Number number)
            {
                scale = Arithmetic.Scale(scale, number, isDivisor, scope, factor.Place);
                CollectionsMarshal.SetCount(terms, middle);
            }
            else if (isDivisor)
            {
                throw scope.Error(factor.Place, "A divisor must be a number, not a variable.", "Multiply the row by it instead.");
            }
            else if (middle > start)
            {
                MultiplyOut(start, middle, factor);
            }
        }

        if (terms.Count == start)
        {
            terms.Add(new(1, Symbol.One));
        }

        foreach (ref Term term in CollectionsMarshal.AsSpan(terms)[start..])
        {
            term = term with { Coefficient = Times(term.Coefficient, scale, factors[0].Factor) };
        }
    }

    private Number? ConstantFrom(int start, SyntaxNode node) =>
        terms.FindIndex(start, term => term.First != Symbol.One) >= 0 ? null
        : terms.Count == start + 1 ? terms[start].Coefficient
        : Merged(start, terms.Count, node.Place).Constant;

    private Polynomial Merged(int from, int to, in Token place)
    {
        try
        {
            return Polynomial.Of(CollectionsMarshal.AsSpan(terms)[from..to]);
        }
        catch (OverflowException)
        {
            throw scope.Error(place, "A sum of fractions here has too many digits.", "Round them with round().");
        }
    }

    /// <summary>Replaces terms[start..middle] and terms[middle..] with their product.</summary>
    private void MultiplyOut(int start, int middle, SyntaxNode factor)
    {
        var (left, right) = (Merged(start, middle, factor.Place), Merged(middle, terms.Count, factor.Place));
        if (left.Degree + right.Degree > 2)
        {
            throw scope.Error(
                factor.Place, "A term multiplies more than two variables or duals.", "Keep each product to two factors.");
        }

        var (a, b) = (left.Terms, right.Terms);
        multiplied += Math.Max(((long)a.Length * b.Length) - 1, 0);
        if (multiplied > ReaderLimits.ExpandedTerms)
        {
            throw scope.Error(
                factor.Place,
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
                Number coefficient = Times(s.Coefficient, t.Coefficient, factor);
                terms.Add(s.IsProduct ? s with { Coefficient = coefficient }
                    : t.IsProduct ? t with { Coefficient = coefficient }
                    : Term.Product(coefficient, s.First, t.First));
            }
        }
    }
}
