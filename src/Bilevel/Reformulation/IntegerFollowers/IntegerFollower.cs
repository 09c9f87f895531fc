using Bilevel.Modeling;

namespace Bilevel.Reformulation;

/// <summary>A quantity that the search may bound as it does an integer column: Scale times some terms of the model.</summary>
/// <param name="Quantity">A row, or an integer column itself.</param>
/// <param name="Scale">Never zero.</param>
/// <param name="IsWhole">Whether it is a whole number wherever the integers are.</param>
internal sealed record Activity(int Quantity, double Scale, bool IsWhole);

/// <summary>A row of an integer follower: its own terms, and the activity of the leader's.</summary>
internal sealed record LinkedRow(Row Row, Term[] Own, Term[] Leaders, Activity Leader);

/// <summary>
/// A follower with an integer variable, min d'y subject to L &lt;= Ax + By &lt;= U, as it lies in a <see cref="KktSystem"/>.
/// <para>
/// It has no multipliers and no pairs, so the system only asks that its reply be feasible. Optimality is left to the search,
/// which learns it from better replies. For that the system gets a row for d'y and one for each A_i x, scaled to whole numbers
/// where its variables are integers.
/// </para>
/// </summary>
internal sealed class IntegerFollower
{
    // With larger entries, one whole step of a row drowns in the simplex method's tolerance.
    private const double LargestEntry = 1e7;

    private readonly KktSystem kkt;

    public IntegerFollower(Level level, KktSystem kkt, BinaryProducts products)
    {
        (Level, this.kkt, Links) = (level, kkt, LinksOf(level));
        Prices = [.. level.ObjectiveTerms.Products.Select(term => IsOwn(term.First) ? term.Second.Index : term.First.Index)
            .Distinct()];
        FixDominated();
        ContinuousLink = Array.Find(Links, link => !kkt.Quantities[link.Index].IsInteger && link.Lower < link.Upper);
        Rows =
        [
            .. from row in level.Rows
               let own = Array.FindAll(row.Body.Linear, term => IsOwn(term.First))
               let leaders = Array.FindAll(row.Body.Linear, term => !IsOwn(term.First))
               where leaders.Length > 0 && own.Any(term => IsFree(term.First.Index))
               select new LinkedRow(
                   row, own, leaders, Add(leaders.Select(term => new Entry(term.First.Index, term.Coefficient)))),
        ];
        Objective = Add(
            from term in level.ObjectiveTerms.Terms
            where term.IsProduct || (term.First != Symbol.One && IsOwn(term.First))
            select new Entry(
                term.IsProduct ? products.ColumnFor(Monomial.Of(term.First.Index, term.Second.Index)) : term.First.Index,
                level.Sign * term.Coefficient));
        WholeRows = Prices.Length > 0 ? [] : [.. level.Rows.Where(IsWhole)];
        kkt.Activities.AddRange(WholeRows.Select(row => new Activity(kkt.QuantityOfRow(row.Index), 1, IsWhole: true)));
    }

    public Level Level { get; }

    /// <summary>The leader's variables in its rows.</summary>
    public Variable[] Links { get; }

    /// <summary>The leader's binaries in its objective.</summary>
    public int[] Prices { get; }

    /// <summary>Its links, prices and own integers, unless fixed. Given their values, it is a linear program.</summary>
    public int[] Discrete =>
        [.. Prices.Union(Links.Concat(Level.Variables.Where(own => own.IsInteger)).Select(one => one.Index)).Where(IsFree)];

    /// <summary>One of the links that is continuous, if any is. The leader's optimum may then not be attained.</summary>
    public Variable? ContinuousLink { get; }

    /// <summary>The rows that a reply may meet for one choice of the leader and not for another.</summary>
    public LinkedRow[] Rows { get; }

    /// <summary>The minimised objective, without what the follower cannot change.</summary>
    public Activity Objective { get; }

    /// <summary>The rows that are whole numbers as they stand, which are activities too.</summary>
    public HashSet<Row> WholeRows { get; }

    public static Variable[] LinksOf(Level follower) =>
    [
        .. follower.Rows.SelectMany(row => row.Body.Linear, (_, term) => follower.Model.Variables[term.First.Index])
            .Where(variable => variable.Level != follower).Distinct(),
    ];

    /// <summary>Whether a variable still has a choice of values.</summary>
    public bool IsFree(int variable) => kkt.Quantities[variable].Lower < kkt.Quantities[variable].Upper;

    private bool IsOwn(Symbol symbol) => Level.Model.LevelOf(symbol) == Level;

    private bool IsWhole(Row row) => row.Body.Linear.Any(term => IsOwn(term.First) && IsFree(term.First.Index))
        && row.Body.Linear.All(term => kkt.Quantities[term.First.Index].IsInteger && term.Coefficient.Digits is null
            && double.IsInteger(term.Coefficient.Value) && Math.Abs(term.Coefficient.Value) <= LargestEntry);

    // A variable that costs something, and that no row wants any higher, is at its lower bound in every optimal reply
    // (Fischetti, Ljubić, Monaci and Sinnl 2017). One that costs nothing is the leader's to choose.
    private void FixDominated()
    {
        HashSet<(int Variable, bool Rises)> wanted = [];
        foreach (Row row in Level.Rows)
        {
            foreach (Term term in row.Body.Linear)
            {
                wanted.UnionWith(double.IsFinite(row.Lower) ? [(term.First.Index, term.Coefficient.Value > 0)] : []);
                wanted.UnionWith(double.IsFinite(row.Upper) ? [(term.First.Index, term.Coefficient.Value < 0)] : []);
            }
        }

        HashSet<Symbol> priced = [.. Level.ObjectiveTerms.Products.SelectMany(term => term.Factors)];
        foreach (Term term in Level.ObjectiveTerms.Linear.Where(term => IsOwn(term.First) && !priced.Contains(term.First)))
        {
            var (quantity, isCostly) = (kkt.Quantities[term.First.Index], Level.Sign * term.Coefficient.Value > 0);
            Real best = isCostly ? quantity.ExactLower : quantity.ExactUpper;
            if (double.IsFinite(best.Value) && !wanted.Contains((term.First.Index, isCostly)))
            {
                kkt.Quantities[term.First.Index] = quantity with { ExactLower = best, ExactUpper = best };
            }
        }
    }

    private Activity Add(IEnumerable<Entry> terms)
    {
        Entry[] entries = [.. terms];
        bool areIntegers = entries.Length > 0 && Array.TrueForAll(entries, entry => kkt.Quantities[entry.Column].IsInteger);
        if (areIntegers && entries is [Entry only] && only.Column < Level.Model.Variables.Count
            && !IsOwn(Symbol.OfVariable(only.Column)))
        {
            return new(only.Column, 1 / only.Value, IsWhole: true);
        }

        Rational divisor = areIntegers ? Exact.CommonDivisor(entries.Select(entry => entry.Coefficient.ToRational())) : 1;
        bool isWhole = areIntegers && entries.Max(entry => Math.Abs(entry.Value)) <= LargestEntry * divisor.ToDouble();
        Entry[] scaled = isWhole && divisor != 1
            ? Array.ConvertAll(entries, entry => new Entry(entry.Column, Real.Of(entry.Coefficient.ToRational() / divisor)))
            : entries;
        int row = kkt.Add(new(Role.Activity, 0, isWhole ? Extreme(-1) : double.NegativeInfinity, isWhole
            ? Extreme(1)
            : double.PositiveInfinity, scaled));
        kkt.Activities.Add(new(row, isWhole ? 1 / divisor.ToDouble() : 1, isWhole));
        return kkt.Activities[^1];

        // What the columns' bounds imply, so that the search knows without trying.
        double Extreme(int sign) =>
            scaled.Sum(entry =>
                entry.Value * (sign * entry.Value > 0 ? kkt.Quantities[entry.Column].Upper : kkt.Quantities[entry.Column].Lower))
                is var sum and > -1e15 and < 1e15 && scaled.All(entry => !(Size(entry) is > 1e12 and < double.PositiveInfinity))
                ? sum
                : sign * double.PositiveInfinity;

        double Size(Entry entry) =>
            Math.Abs(entry.Value) * Math.Max(
                Math.Abs(kkt.Quantities[entry.Column].Lower), Math.Abs(kkt.Quantities[entry.Column].Upper));
    }
}
