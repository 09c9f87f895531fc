using Bilevel.Lp;
using Bilevel.Reformulation;

namespace Bilevel.Search;

/// <summary>
/// A connected component of a follower's variables and rows, as a scaled linear program whose bounds and costs are affine in the
/// leader's plan x. A row with a single variable of the follower is no row here, but one more bound on that variable.
/// </summary>
/// <param name="Program">The matrix and its units. Solvers set the bounds and costs of copies.</param>
/// <param name="Quantities">By column: the quantity that it is.</param>
/// <param name="Inequalities">All its bounds, in the order of the variables. An equality is two of them.</param>
/// <param name="Costs">By column: its minimised cost in the model's units, with terms by place in the plan.</param>
internal sealed record FollowerPart(LinearProgram Program, int[] Quantities, Inequality[] Inequalities, AffineForm[] Costs)
{
    /// <summary>The places in the plan that its costs depend on.</summary>
    public int[] Prices { get; } = PlacesIn(Array.ConvertAll(Costs, cost => cost.Entries));

    /// <summary>The places in the plan that its bounds or costs depend on.</summary>
    public int[] Links { get; } =
        PlacesIn([.. Array.ConvertAll(Costs, cost => cost.Entries), .. Array.ConvertAll(Inequalities, side => side.Seen)]);

    /// <summary>The places of the inequalities whose limits depend on the plan.</summary>
    public int[] Moving { get; } =
        [.. Enumerable.Range(0, Inequalities.Length).Where(index => Inequalities[index].Limit.Entries.Length > 0)];

    /// <summary>The places of the inequalities that have a gate.</summary>
    public int[] Gated { get; } =
        [.. Enumerable.Range(0, Inequalities.Length).Where(index => Inequalities[index].Gate is not null)];

    /// <summary>The effort of going through its inequalities once at a plan, as a <see cref="Meter"/> counts it.</summary>
    public long Effort { get; } = EffortOf(Inequalities);

    /// <summary>Null unless its objective has squares too, which the costs leave out.</summary>
    public PartConditions? Conditions { get; init; }

    public double[] Units { get; } = Program.Scales.Units;

    private static long EffortOf(Inequality[] inequalities)
    {
        long effort = 0;
        Array.ForEach(inequalities, side => effort += 25 + (2 * side.Limit.Entries.Length));
        return effort;
    }

    private static int[] PlacesIn(Entry[][] forms)
    {
        HashSet<int> places = [];
        Array.ForEach(forms, entries => Array.ForEach(entries, entry => places.Add(entry.Column)));
        return [.. places];
    }
}

/// <summary>The statement Sign * (z - Limit(x) / Factor) &gt;= 0 on a variable z of a <see cref="FollowerPart"/>.</summary>
/// <param name="Variable">The column or row z.</param>
/// <param name="Sign">1 for a lower bound and -1 for an upper one.</param>
/// <param name="Limit">In the model's units, with terms by place in the plan.</param>
/// <param name="Factor">The entry of a row with a single variable, and else 1.</param>
/// <param name="Pair">Its place among the KKT system's pairs, or -1 for half of an equality.</param>
/// <param name="Multiplier">
/// The KKT system's column for its multiplier m &gt;= 0, with what that column gains per unit of m. The column is -1 where a
/// stationarity row stands for m.
/// </param>
internal sealed record Inequality(int Variable, int Sign, AffineForm Limit, Real Factor, int Pair, Entry Multiplier)
{
    public bool IsEquality => Pair < 0;

    /// <summary>A place in the plan and the value that it must have for this to hold, if it does not always.</summary>
    public (int Place, int HoldsAt)? Gate { get; init; }

    /// <summary>A term for each place in the plan that it depends on.</summary>
    public Entry[] Seen => Gate is var (place, _) ? [new(place, 1), .. Limit.Entries] : Limit.Entries;

    public bool HoldsAt(double[] plan) => Gate is not var (place, value) || plan[place] == value;

    /// <summary>The bound on z at a plan, in the model's units.</summary>
    public double BoundAt(double[] plan) => HoldsAt(plan) ? Limit.At(plan) / Factor.Value : -Sign * double.PositiveInfinity;

    public Rational ExactBoundAt(double[] plan) => HoldsAt(plan) ? Limit.ExactlyAt(plan, plan) / Factor.ToRational()
        : Sign > 0 ? Rational.NegativeInfinity : Rational.PositiveInfinity;

    /// <summary>What the slack gains for each unit of the plan's variable in a term of the limit.</summary>
    public double RateOf(Entry term) => -Sign * term.Value / Factor.Value;

    /// <summary>The loosest that the bound gets in a box of plans.</summary>
    public double LoosestIn(PlanBox box) => !HoldsAt(box.Lower) || !HoldsAt(box.Upper) ? -Sign * double.PositiveInfinity
        : (Sign * Factor.Value < 0 ? Limit.At(box.Lower, box.Upper) : Limit.At(box.Upper, box.Lower)) / Factor.Value;

    public Rational ExactlyTightestIn(PlanBox box) =>
        (Sign * Factor.Value > 0 ? Limit.ExactlyAt(box.Lower, box.Upper) : Limit.ExactlyAt(box.Upper, box.Lower))
        / Factor.ToRational();
}
