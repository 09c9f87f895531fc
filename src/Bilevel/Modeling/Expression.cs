using System.Runtime.InteropServices;
using Bilevel.Modeling;

namespace Bilevel;

/// <summary>
/// An immutable sum of numbers, variables, duals and products of two of them. Comparing two expressions with
/// <c>&lt;=</c>, <c>&gt;=</c> or <c>==</c> gives a <see cref="Constraint"/>; test for null with <c>is null</c>.
/// </summary>
public class Expression
{
    // This expression is the first `count` terms. A sum appends to its left operand's list where nothing else has,
    // so adding n terms one by one takes time in proportion to n.
    // A variable has no list, since most are never used as an expression.
    private readonly List<Term>? terms;
    private readonly int count;

    internal Expression(Model? model, List<Term>? terms)
    {
        Model = model;
        this.terms = terms;
        count = terms?.Count ?? 1;
    }

    /// <summary>Whether there is neither a dual nor a product.</summary>
    public bool IsLinearInVariables => ToPolynomial().IsPlain;

    /// <summary>The model whose symbols appear here; null for a number.</summary>
    internal Model? Model { get; }

    /// <summary>A number as an expression. It stands for its shortest decimal, so 0.1 is exactly one tenth.</summary>
    public static implicit operator Expression(double value) => Of(value);

    /// <summary>The sum.</summary>
    public static Expression operator +(Expression left, Expression right)
    {
        Model? model = CommonModel(left, right);
        Term[] added = right.ToPolynomial().Terms;
        if (left.terms is null)
        {
            return new(model, [.. left.ToPolynomial().Linear, .. added]);
        }

        lock (left.terms)
        {
            List<Term> sum = left.count == left.terms.Count ? left.terms : left.terms.GetRange(0, left.count);
            sum.AddRange(added);
            return new(model, sum);
        }
    }

    /// <summary>The difference.</summary>
    public static Expression operator -(Expression left, Expression right) => left + -right;

    /// <summary>The negation.</summary>
    public static Expression operator -(Expression operand) => -1 * operand;

    /// <summary>The product, which may have degree two at most.</summary>
    /// <exception cref="ModelException">A term would multiply three variables or duals.</exception>
    public static Expression operator *(Expression left, Expression right)
    {
        Model? model = CommonModel(left, right);
        var (a, b) = (left.ToPolynomial(), right.ToPolynomial());
        if (a.Degree + b.Degree > 2)
        {
            throw new ModelException("A term multiplies more than two variables or duals.", "Keep each product to two factors.");
        }

        Term[] factors = b.Terms;
        List<Term> product = [];
        foreach (Term s in a.Terms)
        {
            foreach (Term t in factors)
            {
                Number coefficient = s.Coefficient * t.Coefficient;
                product.Add(s.IsProduct || t.IsProduct
                    ? (s.IsProduct ? s : t) with { Coefficient = coefficient }
                    : Term.Product(coefficient, s.First, t.First));
            }
        }

        return new(model, product);
    }

    /// <summary>The expression times the double nearest to 1 / <paramref name="divisor"/>.</summary>
    public static Expression operator /(Expression dividend, double divisor) => dividend * (1 / divisor);

    /// <summary>The constraint that the left side is at most the right.</summary>
    public static Constraint operator <=(Expression left, Expression right) => new(left - right, double.NegativeInfinity, 0);

    /// <summary>The constraint that the left side is at least the right.</summary>
    public static Constraint operator >=(Expression left, Expression right) => new(left - right, 0, double.PositiveInfinity);

    /// <summary>The constraint that both sides are equal.</summary>
    public static Constraint operator ==(Expression left, Expression right) => new(left - right, 0, 0);

    /// <summary>Not a linear constraint; C# requires this operator beside <c>==</c>.</summary>
    [Obsolete("A linear program cannot hold '!='. To test for null, write 'is not null'.", error: true)]
    public static Constraint operator !=(Expression left, Expression right) => throw new NotSupportedException();

    /// <summary>The sum of any number of expressions.</summary>
    public static Expression Sum(IEnumerable<Expression> terms) => terms.Aggregate(Of(0), (sum, term) => sum + term);

    /// <summary>
    /// The sum of each coefficient times its term. For a long sum this is many times faster than the operators.
    /// </summary>
    /// <exception cref="ArgumentException">The two differ in length.</exception>
    public static Expression Dot(ReadOnlySpan<double> coefficients, ReadOnlySpan<Expression> terms)
    {
        if (coefficients.Length != terms.Length)
        {
            throw new ArgumentException("There must be one coefficient for each term.", nameof(coefficients));
        }

        List<Term> sum = new(terms.Length);
        Expression owner = 0;
        for (int k = 0; k < terms.Length; k++)
        {
            owner = CommonModel(owner, terms[k]) == owner.Model ? owner : terms[k];
            if (terms[k] is Variable variable)
            {
                sum.Add(new(coefficients[k], Symbol.OfVariable(variable.Index)));
            }
            else
            {
                sum.AddRange((coefficients[k] * terms[k]).ToPolynomial().Terms);
            }
        }

        return new(owner.Model, sum);
    }

    /// <summary>The constraint <paramref name="lower"/> &lt;= this &lt;= <paramref name="upper"/>, as one row.</summary>
    public Constraint Between(double lower, double upper) => new(this, lower, upper);

    /// <summary>The number that multiplies a variable, a dual or a product of two; for the number 1, the constant.</summary>
    /// <exception cref="ArgumentException">The argument is none of those.</exception>
    /// <exception cref="ModelException">The argument belongs to another model.</exception>
    public double CoefficientOf(Expression term)
    {
        _ = CommonModel(this, term);
        return term.ToPolynomial().Terms is [{ Coefficient.Value: 1 } wanted]
            ? ToPolynomial().Terms.Where(own => own.Key == wanted.Key).Sum(own => own.Coefficient.Value)
            : throw new ArgumentException("It must be a variable, a dual, a product of two, or 1.", nameof(term));
    }

    /// <summary>Whether this is the same object; <c>==</c> builds a constraint instead.</summary>
    public sealed override bool Equals(object? obj) => ReferenceEquals(this, obj);

    /// <inheritdoc/>
    public sealed override int GetHashCode() => base.GetHashCode();

    internal static Expression Of(Number value) => new(null, [new(value, Symbol.One)]);

    internal Polynomial ToPolynomial()
    {
        if (terms is null)
        {
            return new(0, [new(1, Symbol.OfVariable(((Variable)this).Index))], []);
        }

        lock (terms)
        {
            return Polynomial.Of(CollectionsMarshal.AsSpan(terms)[..count]);
        }
    }

    private static Model? CommonModel(Expression left, Expression right)
    {
        ArgumentNullException.ThrowIfNull(left);
        ArgumentNullException.ThrowIfNull(right);
        return left.Model is null || right.Model is null || left.Model == right.Model
            ? left.Model ?? right.Model
            : throw new ModelException("An expression mixes variables of two models.", "Use the variables of one model.");
    }
}
