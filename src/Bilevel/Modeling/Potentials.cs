namespace Bilevel.Modeling;

/// <summary>
/// Free variables of a follower of which only the differences matter, such as the angles of a network with no reference bus.
/// They are in no product, and their coefficients add up to zero in each row and each objective. So any one of them may be held
/// where it is.
/// <para>
/// A computed matrix adds up to zero only within rounding. Taken at its word, it would let the follower make energy out of
/// nothing by angles of 1e15, so such sums count as zero too. That goes neither for an objective, where a slope of any size
/// counts, nor for numbers with more digits than a double has.
/// </para>
/// </summary>
/// <param name="Reference">The first of them.</param>
/// <param name="IsExact">Whether the sums are zero as they are written.</param>
internal sealed record Potentials(Variable Reference, bool IsExact)
{
    /// <summary>All such sets among the variables that are not integer.</summary>
    /// <param name="model">The model.</param>
    /// <param name="seen">Terms that matter though the model lacks them.</param>
    public static Potentials[] Of(Model model, params IEnumerable<Term> seen)
    {
        bool[] mayFloat = Candidates(model, seen);
        if (!mayFloat.Contains(true))
        {
            return [];
        }

        // A row with just one of them, such as the limit of a flow, keeps that one still.
        Term[][] sums = [.. SumsOf(model).Select(sum => Array.FindAll(sum.Linear, MayFloat))];
        Array.ForEach(Array.FindAll(sums, terms => terms.Length == 1), terms => mayFloat[terms[0].First.Index] = false);
        sums = Array.ConvertAll(sums, terms => Array.FindAll(terms, MayFloat));
        var sets = new DisjointSets(mayFloat.Length);
        Array.ForEach(sums, terms => Array.ForEach(terms, term => sets.Join(term.First.Index, terms[0].First.Index)));
        return
        [
            .. from sum in sums.Index()
               where sum.Item.Length > 0
               group sum by sets.Find(sum.Item[0].First.Index) into set
               where set.All(sum => (sum.Index < model.Rows.Count && NearlyCancel(sum.Item)) || Cancel(sum.Item))
               select new Potentials(model.Variables[set.Key], set.All(sum => Cancel(sum.Item))),
        ];

        bool MayFloat(Term term) => !term.First.IsDual && mayFloat[term.First.Index];
    }

    // The rows first.
    private static IEnumerable<Polynomial> SumsOf(Model model) =>
        model.Rows.Select(row => row.Body).Concat(model.Followers.Append(model.Leader).Select(level => level.ObjectiveTerms));

    private static bool NearlyCancel(Term[] terms) => Array.TrueForAll(terms, term => term.Coefficient.Digits is null)
        && Math.Abs(terms.Sum(term => term.Coefficient.Value))
            <= Tolerance.FarTie * terms.Sum(term => Math.Abs(term.Coefficient.Value));

    private static bool Cancel(Term[] terms) => terms.Aggregate((Number)0, (sum, term) => sum + term.Coefficient).Value == 0;

    private static bool[] Candidates(Model model, IEnumerable<Term> seen)
    {
        bool[] mayFloat = [.. model.Variables.Select(own =>
            own is { Level.IsLeader: false, IsInteger: false, Lower: double.NegativeInfinity, Upper: double.PositiveInfinity })];
        IEnumerable<Term> others = SumsOf(model).SelectMany(sum => sum.Products).Concat(seen);
        foreach (Symbol symbol in mayFloat.Contains(true) ? others.SelectMany(term => term.Factors) : [])
        {
            if (!symbol.IsDual && symbol != Symbol.One)
            {
                mayFloat[symbol.Index] = false;
            }
        }

        return mayFloat;
    }
}
