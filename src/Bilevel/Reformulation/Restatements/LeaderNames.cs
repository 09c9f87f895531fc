using Bilevel.Modeling;

namespace Bilevel.Reformulation;

/// <summary>
/// Substitutes the leader's variables that only name a sum, as in "maximise profit, with profit = revenue - cost". Such a row
/// ties all hours together, and hides the objective from the searches for structure.
/// <para>
/// A name v is continuous, unseen by the followers, and given by a row a v + f = r. An inequality will do if it is all that keeps
/// the objective from pushing v further. Then v is (r - f) / a, and the row only remains for those of v's bounds that may bind.
/// </para>
/// </summary>
internal sealed class LeaderNames
{
    // One name may be stated in terms of another, and then waits for the next pass.
    private const int MostPasses = 8;

    // The leader's terms may grow by so many times their number, and by so many more.
    private const int Growth = 2, FreeTerms = 10_000;

    private readonly Draft draft;
    private readonly HashSet<Symbol> hidden;
    private readonly int[] rows;
    private long room;

    private LeaderNames(Model model, Relaxation relax, HashSet<Symbol> hidden)
    {
        (draft, this.hidden, rows) = (new(model, relax), hidden, [.. model.Leader.Rows.Select(row => row.Index)]);
        room = FreeTerms + (Growth * Sums.Sum(LengthOf));
    }

    private IEnumerable<Polynomial> Sums => rows.Select(row => draft.Rows[row].Body).Append(draft.Leader.Objective);

    /// <summary>The model with its names fixed at zero and used nowhere, or null if it has none.</summary>
    /// <exception cref="OverflowException">A coefficient gets thousands of digits.</exception>
    public static Draft? Substitute(Model model, Relaxation relax, Deadline deadline)
    {
        HashSet<Symbol> hidden = model.HiddenFromFollowers(relax);
        LeaderNames? names = hidden.Count == 0 ? null : new(model, relax, hidden);
        for (int pass = 0; pass < MostPasses && names?.SubstituteOnce() == true; pass++)
        {
            deadline.ThrowIfPassed();
        }

        return names?.draft.Recoveries.Count > 0 ? names.draft : null;
    }

    private static long LengthOf(Polynomial sum) => sum.Linear.Length + sum.Products.Length;

    // The limit of a row that the objective pushes a term against.
    private static Number LimitOf(DraftRow row, Term term, Uses uses) =>
        uses.Cost * term.Coefficient.Value < 0 ? row.Upper : row.Lower;

    private static Polynomial ValueOf(Term name, DraftRow row, Uses uses) => Polynomial.Of([
        .. from term in row.Body.Terms
           where term != name
           select term with { Coefficient = -term.Coefficient / name.Coefficient },
        new(LimitOf(row, name, uses) / name.Coefficient, Symbol.One)]);

    private static Polynomial Replace(Polynomial sum, Dictionary<Symbol, Polynomial> values)
    {
        return !sum.Symbols.Any(values.ContainsKey) ? sum : Polynomial.Of(
            [.. from term in sum.Terms
                from a in TermsOf(term.First)
                from b in TermsOf(term.Second)
                let coefficient = term.Coefficient * a.Coefficient * b.Coefficient
                select a.IsProduct ? a with { Coefficient = coefficient } : Term.Product(coefficient, a.First, b.First)]);

        Term[] TermsOf(Symbol symbol) => values.TryGetValue(symbol, out Polynomial? value) ? value.Terms : [new(1, symbol)];
    }

    // No name of one pass is in the row of another, or in a product with another.
    private bool SubstituteOnce()
    {
        Dictionary<Symbol, Uses> uses = FindUses();
        Dictionary<Symbol, Polynomial> values = [];
        HashSet<Symbol> waiting = [];
        foreach (int index in rows.Where(index => !draft.Rows[index].Body.Symbols.Any(values.ContainsKey)))
        {
            DraftRow row = draft.Rows[index];
            int place = Array.FindIndex(row.Body.Linear, term =>
                uses.TryGetValue(term.First, out Uses? own) && !waiting.Contains(term.First) && IsName(term, row, own));
            if (place >= 0 && row.Body.Linear[place] is { First: Symbol name } term)
            {
                Polynomial value = values[name] = ValueOf(term, row, uses[name]);
                room -= uses[name].Terms * LengthOf(value);
                waiting.UnionWith([.. row.Body.Symbols, .. uses[name].Factors]);
                KeepBounds(index, draft.Variables[name.Index], value);
                draft.Fix(name.Index, 0);
                draft.Recoveries.Push(point => point.Values[name.Index] = point.Evaluate(value));
            }
        }

        draft.Leader.Objective = Replace(draft.Leader.Objective, values);
        Array.ForEach(rows, row => draft.Rows[row] = draft.Rows[row] with { Body = Replace(draft.Rows[row].Body, values) });
        return values.Count > 0;
    }

    private Dictionary<Symbol, Uses> FindUses()
    {
        Dictionary<Symbol, Uses> uses = hidden.ToDictionary(symbol => symbol, _ => new Uses());
        foreach (Term term in rows.SelectMany(row => draft.Rows[row].Body.Linear))
        {
            uses.GetValueOrDefault(term.First)?.Rows += 1;
        }

        foreach (Term term in draft.Leader.Objective.Linear)
        {
            uses.GetValueOrDefault(term.First)?.Cost = draft.Leader.Sign * term.Coefficient.Value;
        }

        foreach (Term product in Sums.SelectMany(sum => sum.Products))
        {
            uses.GetValueOrDefault(product.First)?.Factors.Add(product.Second);
            uses.GetValueOrDefault(product.Second)?.Factors.Add(product.First);
        }

        return uses;
    }

    private bool IsName(Term term, DraftRow row, Uses uses)
    {
        DraftVariable own = draft.Variables[term.First.Index];
        bool isPushedAgainstRow = uses is { Rows: 1, Factors: [], Cost: not 0 }
            && double.IsInfinity((uses.Cost < 0 ? own.Upper : own.Lower).Value)
            && double.IsFinite(LimitOf(row, term, uses).Value);
        if (!(row.Lower == row.Upper || isPushedAgainstRow) || uses.Terms * LengthOf(row.Body) > room)
        {
            return false;
        }

        // A product with an integer is cheapest as it is, and a chain of linear rows, as in a store, would only get longer.
        return uses.Factors.Count > 0
            ? row.Body.Products.Length == 0 && !uses.Factors.Exists(other => other == term.First || IsInteger(other))
            : !row.Body.IsPlain || (uses.Rows == 1 && (uses.Cost != 0 || HasFollowers()));

        bool HasFollowers() => row.Body.Symbols.Any(other => !draft.IsOf(draft.Leader, other));

        bool IsInteger(Symbol symbol) => !symbol.IsDual && draft.Variables[symbol.Index].IsInteger;
    }

    private void KeepBounds(int row, DraftVariable name, Polynomial value)
    {
        Number lower = MayBind(name.Lower, 1) ? name.Lower : double.NegativeInfinity;
        Number upper = MayBind(name.Upper, -1) ? name.Upper : double.PositiveInfinity;
        draft.Rows[row] = draft.Rows[row] with { Body = value, Lower = lower, Upper = upper };
        if (double.IsInfinity(lower.Value) && double.IsInfinity(upper.Value))
        {
            draft.Drop(row);
        }

        bool MayBind(Number bound, int sign) => !value.IsPlain
            || !((sign * value.Linear.Aggregate(value.Constant - bound, (sum, term) => sum + Worst(term, sign))).Value >= 0);

        Number Worst(Term term, int sign) => draft.Variables[term.First.Index] is var own
            ? term.Coefficient * (sign * term.Coefficient.Value > 0 ? own.Lower : own.Upper)
            : default;
    }

    private sealed class Uses
    {
        /// <summary>Those in which it has a linear term.</summary>
        public int Rows { get; set; }

        /// <summary>In the objective, as one to minimise.</summary>
        public double Cost { get; set; }

        /// <summary>What it is multiplied with.</summary>
        public List<Symbol> Factors { get; } = [];

        public long Terms => Rows + Factors.Count;
    }
}
