using Bilevel.Modeling;

namespace Bilevel.Reformulation;

/// <summary>A positive weight times the square of some linear terms, of which the first has the coefficient 1.</summary>
internal sealed record Square(Number Weight, Term[] Terms)
{
    /// <summary>Those terms in the columns of a KKT system.</summary>
    public AffineForm Form { get; } = new(
        Terms.SingleOrDefault(term => term.First == Symbol.One).Coefficient,
        [.. from term in Terms where term.First != Symbol.One select new Entry(term.First.Index, term.Coefficient)]);

    /// <summary>Its value, which is zero where only rounding keeps the terms from cancelling.</summary>
    public double At(Point point) =>
        Form.Sum(point.Values) is var sum && Math.Abs(sum) > Tolerance.Rounding * Math.Abs(Form.Constant.Value)
            ? Weight.Value * sum * sum
            : 0;
}

/// <summary>Writes a quadratic form as a sum of squares, which succeeds exactly if it is convex. Nothing is rounded.</summary>
internal static class Squares
{
    /// <summary>The squares of sign times the products; or null, and a variable at which the form bends the wrong way.</summary>
    public static List<Square>? Of(IEnumerable<Term> products, int sign, Deadline deadline, out Symbol culprit)
    {
        // The upper triangle of the symmetric matrix, by code of symbol.
        SortedDictionary<int, Dictionary<int, Rational>> rows = [];
        foreach (Term term in products)
        {
            Add(term.First.Code, term.Second.Code, Exact.Of(term.Coefficient) * sign / (term.First == term.Second ? 1 : 2));
        }

        List<Square> squares = [];
        while (rows.Count > 0)
        {
            deadline.ThrowIfPassed();
            var (first, row) = rows.First();
            rows.Remove(first);
            Rational pivot = row.GetValueOrDefault(first);
            var others = row.Where(entry => entry.Key != first && !entry.Value.IsZero).ToList();
            if (pivot.Sign < 0 || (pivot.IsZero && others.Count > 0))
            {
                culprit = new(first);
                return null;
            }

            foreach (var (a, b) in from a in others from b in others where a.Key <= b.Key select (a, b))
            {
                Add(a.Key, b.Key, -a.Value * b.Value / pivot);
            }

            squares.AddRange(pivot.IsZero ? [] :
            [
                new(Number.Of(
                    pivot), [new(1, new(first)), .. others.Select(a => new Term(Number.Of(a.Value / pivot), new(a.Key)))]),
            ]);
        }

        culprit = Symbol.One;
        return squares;

        void Add(int first, int second, Rational value)
        {
            Dictionary<int, Rational> row = rows.GetValueOrDefault(first) ?? (rows[first] = []);
            row[second] = row.GetValueOrDefault(second) + value;
        }
    }

    /// <summary>
    /// Takes linear terms of an objective into its squares, as in (x - 1000)², wherever that shrinks its constant. Multiplied
    /// out, such a square is a small difference of large terms, which rounding would blur.
    /// </summary>
    public static Square[] Complete(List<Square> squares, DraftLevel level)
    {
        var linear = level.Objective.Linear.ToDictionary(term => term.First, term => level.Sign * Exact.Of(term.Coefficient));
        Rational constant = level.Sign * Exact.Of(level.Objective.Constant);
        Square[] completed = [.. squares.Select(square =>
        {
            Rational weight = Exact.Of(square.Weight), shift = linear.GetValueOrDefault(square.Terms[0].First) / (2 * weight);
            if (shift.IsZero || weight * shift * shift >= 2 * constant)
            {
                return square;
            }

            constant -= weight * shift * shift;
            Array.ForEach(square.Terms, term =>
                linear[term.First] = linear.GetValueOrDefault(term.First) - (2 * weight * shift * Exact.Of(term.Coefficient)));
            return new Square(square.Weight, [.. square.Terms, new(Number.Of(shift), Symbol.One)]);
        })];
        linear[Symbol.One] = constant;
        level.Objective = Polynomial.Of(
            [.. linear.Select(term => new Term(Number.Of(level.Sign * term.Value), term.Key)), .. level.Objective.Products]);
        return completed;
    }

    /// <summary>The refusal of a level's objective that is not convex at a variable.</summary>
    public static ModelException Refusal(Draft draft, DraftLevel level, Term[] products, Symbol culprit)
    {
        Term[] near = Array.FindAll(products, term => term.First == culprit || term.Second == culprit);
        Term named = near.FirstOrDefault(term => term.First == term.Second && level.Sign * term.Coefficient.Value < 0,
            near.FirstOrDefault(term => term.First != term.Second, near.FirstOrDefault(products[0])));
        return draft.Fault(
            level,
            $"The objective of '{level.Name}' holds the product {draft.Spell(named)}, and is not "
            + (level.Sign > 0 ? "convex." : "concave."),
            named.First == named.Second
                ? "A square needs a plus in an objective that is minimised, and a minus in one that is maximised."
                : "A product of two variables needs squares of both that outweigh it, as in (x + y)^2.");
    }
}
