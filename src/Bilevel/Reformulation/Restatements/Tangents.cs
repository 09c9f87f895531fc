using Bilevel.Modeling;

namespace Bilevel.Reformulation;

/// <summary>
/// The leader's convex objective from below: each square u² in it becomes a variable t with t &gt;= 2au - a² at some points a.
/// <para>
/// An objective that is not convex as it stands may become so when a multiple of each follower's payments is set apart, since
/// those reduce to linear terms. That is how a Stackelberg leader's revenue is concave.
/// </para>
/// <para>
/// Two tangents meet halfway between their points, and that is where a linear program's optimum lies. So the points are put
/// halfway between short decimals, and an optimum such as 2.5 is found exactly.
/// </para>
/// </summary>
internal sealed class Tangents
{
    private const int PointsOnEachSide = 5;
    private const double FirstReach = 1e3, LastReach = 1e9;
    private static readonly double[] Multiples = [1, -1, 2, -2, 0.5, -0.5];

    private readonly Draft draft;
    private readonly (Square Square, Symbol Height, List<double> Points)[] parts;
    private readonly int firstRow;
    private double reach = FirstReach;
    private int added;

    private Tangents(Draft draft, List<Square> squares)
    {
        (this.draft, firstRow) = (draft, draft.Rows.Count);
        parts = [.. squares.Select((square, index) =>
            (square, draft.AddFree(draft.Leader, $"square({index})"), (List<double>)[0, -1, 1, -30, 30, -reach, reach]))];
        draft.Leader.Objective = Polynomial.Of(
            [.. draft.Leader.Objective.Terms, .. parts.Select(
                part => new Term(draft.Leader.Sign * part.Square.Weight, part.Height))]);
    }

    /// <summary>What the heights stand for.</summary>
    public Square[] ConvexPart => Array.ConvertAll(parts, part => part.Square);

    /// <summary>Takes the convex part out of the draft's objective. Null if its products all reduce.</summary>
    /// <exception cref="ModelException">What does not reduce is not convex.</exception>
    public static Tangents? For(Draft draft, List<Term[]> payments, Deadline deadline)
    {
        Polynomial whole = draft.Leader.Objective;
        Term[] plain = Array.FindAll(
            whole.Products, term => !term.First.IsDual && !draft.IsBinary(term.First) && !draft.IsBinary(term.Second));
        HashSet<Symbol> squared = [.. from term in plain where term.First == term.Second select term.First];
        if (squared.Count == 0)
        {
            return null;
        }

        var coefficients = plain.ToDictionary(term => term.Key, term => term.Coefficient);
        Term[] matched =
        [
            .. from payment in payments
               from shared in payment.Where(term => coefficients.ContainsKey(term.Key)).OrderBy(term => term.First == term.Second)
                   .Take(1)
               from term in payment
               select term with { Coefficient = term.Coefficient * coefficients[shared.Key] / shared.Coefficient },
        ];
        Term[][] candidates =
        [
            Array.FindAll(plain, term => squared.Contains(term.First) && squared.Contains(term.Second)), plain, [],
            .. from multiple in Multiples where matched.Length > 0 select Less(plain, matched, multiple).Products,
        ];
        ModelException? refusal = null;
        foreach (Term[] convex in candidates)
        {
            if (Squares.Of(convex, draft.Leader.Sign, deadline, out Symbol culprit) is not List<Square> squares)
            {
                refusal ??= Squares.Refusal(draft, draft.Leader, convex, culprit);
                continue;
            }

            try
            {
                draft.Leader.Objective = Less(whole.Terms, convex, 1);
                _ = draft.Leader.Objective.Products.Length > 0
                    ? new KktSystem(draft.Build(), Relaxation.None, false, deadline)
                    : null;
                return squares.Count > 0 ? new(draft, squares) : null;
            }
            catch (ModelException fault)
            {
                refusal ??= fault;
            }
        }

        throw refusal!;

        static Polynomial Less(Term[] terms, Term[] others, Number factor) =>
            Polynomial.Of([.. terms, .. others.Select(term => term with { Coefficient = -factor * term.Coefficient })]);
    }

    /// <summary>The model with the tangents so far. No point of it is better than its optimum.</summary>
    /// <param name="heldAt">A point at which to hold each square, if any.</param>
    public Model Build(Point? heldAt = null)
    {
        List<DraftRow> rows = draft.Rows;
        rows.RemoveRange(firstRow, rows.Count - firstRow);
        foreach (var (square, height, points) in parts)
        {
            foreach (Number at in points)
            {
                Term[] slope = Array.ConvertAll(square.Terms, term => term with { Coefficient = -2 * at * term.Coefficient });
                draft.AddRow(
                    draft.Leader, $"tangent({added++})", -(at * at), [new(1, height), .. slope], double.PositiveInfinity);
            }

            if (heldAt?.Evaluate(Polynomial.Of(square.Terms)) is double value)
            {
                draft.AddRow(draft.Leader, $"tangent({added++})", value, square.Terms, value);
            }
        }

        return draft.Build();
    }

    /// <summary>
    /// Adds tangents around a point wherever they miss more than a share of an error. False if there is no such place.
    /// </summary>
    public bool Refine(Point point, double error)
    {
        bool isFiner = false;
        foreach (var (square, _, points) in parts)
        {
            double value = point.Evaluate(Polynomial.Of(square.Terms)), distance = points.Min(at => Math.Abs(at - value));
            if (square.Weight.Value * distance * distance > error / parts.Length && Math.Abs(value) < LastReach)
            {
                Number step = Number.Of(Rational.Power(10, (int)Math.Floor(Math.Log10(distance))));
                double centre = Math.Round(value / step.Value);
                points.RemoveAll(at => Math.Abs((at / step.Value) - centre) < PointsOnEachSide - 0.4);
                points.AddRange(
                    Enumerable.Range(-PointsOnEachSide, 2 * PointsOnEachSide).Select(k => (step * (centre + k + 0.5)).Value));
                isFiner = true;
            }
        }

        return isFiner;
    }

    /// <summary>The point with all heights at zero, where the model's objective is the rest of the true one.</summary>
    public Point WithoutHeights(Point point)
    {
        double[] values = [.. point.Values];
        Array.ForEach(parts, part => values[part.Height.Index] = 0);
        return new(values, point.Duals);
    }

    /// <summary>Adds steeper tangents, against a ray that the squares would end. False if none steeper can be stated.</summary>
    public bool Widen()
    {
        reach *= FirstReach;
        Array.ForEach(parts, part => part.Points.AddRange(reach <= LastReach ? [-reach, reach] : []));
        return reach <= LastReach;
    }
}
