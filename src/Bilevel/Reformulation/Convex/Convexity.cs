using Bilevel.Modeling;

namespace Bilevel.Reformulation;

/// <summary>
/// Sees that quadratic objectives are convex, and takes the leader's apart into squares and a part that reduces.
/// </summary>
internal static class Convexity
{
    private static readonly double[] Multiples = [1, -1, 2, -2, 0.5, -0.5];

    /// <summary>A convex follower is optimal exactly at its KKT points, so it needs no restating.</summary>
    /// <exception cref="ModelException">One is not convex.</exception>
    public static void CheckFollowers(Draft draft, Deadline deadline)
    {
        foreach (DraftLevel follower in draft.Followers)
        {
            // The other products are constants to the follower.
            follower.Objective = follower.Objective with
            {
                Products = Array.FindAll(follower.Objective.Products, term => OwnFactors(draft, follower, term) > 0),
            };
            Term[] own = Array.FindAll(follower.Objective.Products, term => OwnFactors(draft, follower, term) == 2);
            List<Square> squares = Squares.Of(own, follower.Sign, deadline, out Symbol culprit)
                ?? throw Squares.Refusal(draft, follower, own, culprit);
            Symbol[] curved = [.. own.SelectMany(term => term.Factors).Distinct()];
            if (squares.Count == curved.Length)
            {
                draft.Frame.Unique.UnionWith(curved);
            }
            else
            {
                draft.Frame.UniqueSums.AddRange(squares.Select(square => square.Form));
            }
        }
    }

    /// <summary>
    /// Takes the squares out of the leader's objective, as one to minimise. An objective that is not convex as it stands may
    /// become so when a multiple of each follower's payments is set apart, since those reduce to linear terms. That is how a
    /// Stackelberg leader's revenue is concave.
    /// </summary>
    /// <exception cref="ModelException">What does not reduce is not convex.</exception>
    public static Square[] TakeSquares(Draft draft, Deadline deadline)
    {
        Polynomial whole = draft.Leader.Objective;

        // Most choices do not reduce, which strong duality alone tells far sooner.
        Lazy<ProductReduction> quick = new(() => ReductionOf(draft, extends: false, deadline));
        foreach (Term[] convex in Choices(draft, whole, quick))
        {
            if (Squares.Of(convex, draft.Leader.Sign, deadline, out _) is List<Square> squares
                && Less(whole.Terms, convex, 1) is var rest && (rest.Products is [] || quick.Value.Remainder(rest, []) is []))
            {
                draft.Leader.Objective = rest;
                return Squares.Complete(squares, draft.Leader);
            }
        }

        ModelException? refusal = null;
        foreach (Term[] convex in Choices(draft, whole, new(() => ReductionOf(draft, extends: true, deadline))))
        {
            if (Squares.Of(convex, draft.Leader.Sign, deadline, out Symbol culprit) is not List<Square> squares)
            {
                refusal ??= Squares.Refusal(draft, draft.Leader, convex, culprit);
                continue;
            }

            try
            {
                draft.Leader.Objective = Less(whole.Terms, convex, 1);
                _ = new KktSystem(draft.Build(), Relaxation.None, presolve: false, deadline);
                return Squares.Complete(squares, draft.Leader);
            }
            catch (ModelException fault)
            {
                refusal ??= fault;
            }
        }

        return refusal is null ? [] : throw refusal;
    }

    // The products that might be the convex part of the leader's objective, the likeliest first.
    private static IEnumerable<Term[]> Choices(Draft draft, Polynomial whole, Lazy<ProductReduction> reduction)
    {
        Term[] plain = Array.FindAll(
            whole.Products, term => !term.First.IsDual && !draft.IsBinary(term.First) && !draft.IsBinary(term.Second));
        HashSet<Symbol> squared = [.. from term in plain where term.First == term.Second select term.First];
        Term[] ofSquared = Array.FindAll(plain, term => squared.Contains(term.First) && squared.Contains(term.Second));
        IEnumerable<Term[]> asWritten = squared.Count == 0 ? [] : [ofSquared, plain, [], .. Shifted(plain)];
        return asWritten.Concat(
            Remainders(draft, whole, squared, reduction).SelectMany(rest => Shifted(rest).Prepend(rest).Append(Completed(rest))));

        IEnumerable<Term[]> Shifted(Term[] products) =>
            from matched in (Term[][])[Payments(draft, products)]
            where matched.Length > 0
            from multiple in Multiples
            select Less(products, matched, multiple).Products;

        // A reduction brings in only as much of a follower's payments as it needs, and a part of a convex sum need not be convex.
        Term[] Completed(Term[] rest)
        {
            Term[] brought = Less(rest, plain, 1).Products;
            Term[] payments = Payments(draft, Array.FindAll(brought, term => term.First == term.Second));
            return Less([.. rest, .. payments], [.. brought.IntersectBy(payments.Select(term => term.Key), term => term.Key)], 1)
                .Products;
        }
    }

    private static Polynomial Less(Term[] terms, Term[] others, Number factor) =>
        Polynomial.Of([.. terms, .. others.Select(term => term with { Coefficient = -factor * term.Coefficient })]);

    private static ProductReduction ReductionOf(Draft draft, bool extends, Deadline deadline)
    {
        Polynomial objective = draft.Leader.Objective;
        draft.Leader.Objective = Polynomial.Zero;
        Model model = draft.Build();
        draft.Leader.Objective = objective;
        return new(model, new(model, Relaxation.None, presolve: false, deadline), deadline) { Extends = extends };
    }

    // What is left of the leader's products where only those in a few variables may stay: in the followers' squares, or also in
    // what multiplies those. A revenue at a price that rises with a quadratic cost leaves that cost.
    private static IEnumerable<Term[]> Remainders(
        Draft draft, Polynomial objective, HashSet<Symbol> squared, Lazy<ProductReduction> reduction)
    {
        Term[] ofFollowers = [.. draft.Followers.SelectMany(follower => follower.Objective.Products)];
        HashSet<Symbol> curved = [.. from term in ofFollowers where term.First == term.Second select term.First];
        if (curved.Count == 0 || objective.Products.Length == 0)
        {
            yield break;
        }

        Symbol[] partners = [.. ofFollowers.Where(term => curved.Contains(term.First) || curved.Contains(term.Second))
            .SelectMany(term => term.Factors)];
        HashSet<Symbol>[] choices = [[], [.. curved, .. squared], [.. curved, .. squared, .. partners]];
        foreach (HashSet<Symbol> staying in choices)
        {
            if (reduction.Value.Remainder(objective, staying) is Term[] remainder)
            {
                yield return remainder;
            }
        }
    }

    // For each follower, the products in its gradient times its variables, in the measure that the leader has one of them.
    private static Term[] Payments(Draft draft, Term[] ofLeader)
    {
        var coefficients = ofLeader.ToDictionary(term => term.Key, term => term.Coefficient);
        return
        [
            .. from follower in draft.Followers
               let payment = Array.ConvertAll(follower.Objective.Products, term =>
                   term with { Coefficient = OwnFactors(draft, follower, term) * term.Coefficient })
               from shared in payment.Where(term => coefficients.ContainsKey(term.Key)).OrderBy(term => term.First == term.Second)
                   .Take(1)
               from term in payment
               select term with { Coefficient = term.Coefficient * coefficients[shared.Key] / shared.Coefficient },
        ];
    }

    private static int OwnFactors(Draft draft, DraftLevel follower, Term term) =>
        (draft.IsOf(follower, term.First) ? 1 : 0) + (draft.IsOf(follower, term.Second) ? 1 : 0);
}
