using Bilevel.Lp;
using Bilevel.Reformulation;

namespace Bilevel.Search;

/// <summary>
/// A KKT system taken apart again into the leader's variables, whose values are a plan, and the followers' parts. It has exactly
/// the sides that the system gives a multiplier, so a part's solution is a point of the system.
/// </summary>
internal sealed class Levels
{
    private readonly List<Quantity> quantities;

    // By quantity: a leader's variable's place in a plan, and else -1.
    private readonly int[] places;

    public Levels(KktSystem kkt, Deadline deadline)
    {
        (Kkt, quantities, places) = (kkt, kkt.Quantities, Arrays.Filled(kkt.Quantities.Count, -1));
        List<int> leaders = [];
        for (int index = 0; index < quantities.Count && quantities[index].Role == Role.Variable; index++)
        {
            if (!kkt.IsFollowers(index))
            {
                places[index] = leaders.Count;
                leaders.Add(index);
            }
        }

        Leaders = [.. leaders];
        Whole = new(
            Array.ConvertAll(Leaders, index => quantities[index].Lower),
            Array.ConvertAll(Leaders, index => quantities[index].Upper));
        Parts = kkt.HasSquares ? PartConditions.Attach(this, Split(deadline), deadline) : Split(deadline);
        LeadersRows = [.. quantities.FindAll(row => row is { Role: Role.Row or Role.MarketRow or Role.Bounds, IsFree: false }
            && (row.Role != Role.Row || !kkt.IsFollowers(kkt.QuantityOfRow(row.Origin)) || IsLeadersAlone(row)))];
    }

    public KktSystem Kkt { get; }

    /// <summary>By place in a plan: the quantity.</summary>
    public int[] Leaders { get; }

    /// <summary>The bounds of the leader's variables.</summary>
    public PlanBox Whole { get; }

    public FollowerPart[] Parts { get; }

    /// <summary>The places in a plan that a follower sees and that are not fixed.</summary>
    public int[] Links =>
        field ??= [.. Parts.SelectMany(part => part.Links).Distinct().Where(place => Whole.Lower[place] < Whole.Upper[place])];

    /// <summary>The rows that no reply sees to: the leader's, and a follower's that hold none of its variables.</summary>
    public Quantity[] LeadersRows { get; }

    public bool IsLeadersAlone(Quantity row) => Array.TrueForAll(row.Terms!, term => places[term.Column] >= 0);

    /// <summary>Whether values of the KKT system's columns meet all <see cref="LeadersRows"/>.</summary>
    public bool Admits(double[] point) => Array.TrueForAll(LeadersRows, row => Excess(row, point) == 0);

    /// <summary>1 if a row is above its bounds at such values, -1 if it is below, and 0 if it meets them up to a tie.</summary>
    public static int Excess(Quantity row, double[] point)
    {
        var (sum, size) = Measure(row, point);
        return sum - row.Upper > Tolerance.Tie * size ? 1 : row.Lower - sum > Tolerance.Tie * size ? -1 : 0;
    }

    /// <summary>
    /// Whether one of those rows ties with a bound where, as in a <see cref="Vertex"/>, only exact arithmetic may decide: it has
    /// multipliers, or terms that dwarf the bound.
    /// </summary>
    public bool IsInDoubt(double[] point) => Array.Exists(LeadersRows, row =>
    {
        var (sum, size) = Measure(row, point);
        double bound = sum - row.Lower < row.Upper - sum ? row.Lower : row.Upper;
        return size > 0 && Math.Abs(sum - bound) <= Tolerance.Tie * size && (size > Tolerance.Dwarfing * (1 + Math.Abs(bound))
            || Array.Exists(row.Terms!, term => quantities[term.Column].Role != Role.Variable));
    });

    /// <summary>The place of a quantity in a plan, or -1 if it is no variable of the leader.</summary>
    public int PlaceOf(int quantity) => places[quantity];

    public bool IsInteger(int place) => quantities[Leaders[place]].IsInteger;

    /// <summary>The terms in the leader's variables, by place in a plan.</summary>
    public Entry[] LeadersTerms(Entry[] terms) => Array.ConvertAll(
        Array.FindAll(terms, term => places[term.Column] >= 0), term => new Entry(places[term.Column], term.Coefficient));

    private static (double Sum, double Size) Measure(Quantity row, double[] point)
    {
        double sum = 0, size = 0;
        foreach (Entry term in row.Terms!)
        {
            (sum, size) = (sum + (term.Value * point[term.Column]), size + Math.Abs(term.Value * point[term.Column]));
        }

        return (sum, size);
    }

    private FollowerPart[] Split(Deadline deadline)
    {
        var (sides, costs) = (Sides(), Costs());

        // The followers' columns and then their rows, without the leader, each with the inequalities on it.
        List<Quantity> members = [];
        List<List<Inequality>> inequalities = [];
        int[] memberOf = new int[quantities.Count];
        for (int index = 0; index < quantities.Count; index++)
        {
            deadline.ThrowIfPassed();
            Entry[]? terms = quantities[index].Terms;
            if (!Kkt.IsFollowers(index) || (terms is not null && sides[index] is null))
            {
                continue;
            }

            Entry[]? own = terms is null ? null : Array.ConvertAll(
                Array.FindAll(terms, term => places[term.Column] < 0),
                term => new Entry(memberOf[term.Column], term.Coefficient));
            var (member, factor) = own is [Entry only] ? (only.Column, only.Coefficient) : (members.Count, 1);
            if (member == members.Count)
            {
                memberOf[index] = member;
                members.Add(new(quantities[index].Role, index, double.NegativeInfinity, double.PositiveInfinity, own));
                inequalities.Add([]);
            }

            Entry[] links = new AffineForm(0, LeadersTerms(terms ?? [])).Times(-1).Entries;
            var gate = Kkt.Gates.GetValueOrDefault(index) is Gate one ? (places[one.Binary], one.HoldsAt) : ((int, int)?)null;
            sides[index]?.ForEach(side => inequalities[member].Add(side.Over(factor, links) with { Gate = gate }));
        }

        for (int member = 0; member < members.Count; member++)
        {
            members[member] = WithTypicalBounds(members[member], inequalities[member]);
        }

        // A row without bounds keeps the factors of a product in one part.
        foreach (var (own, other) in PartConditions.CurvatureOf(Kkt).Where(factors => factors.Own != factors.Other))
        {
            Entry[] terms = [new(memberOf[own], 1), new(memberOf[other], 1)];
            members.Add(new(Role.Row, 0, double.NegativeInfinity, double.PositiveInfinity, terms));
            inequalities.Add([]);
        }

        return Array.ConvertAll(Block.Split(members, new(0, []), _ => true, deadline), block =>
        {
            int[] columns = Array.ConvertAll(block.Quantities[..block.Program.Columns], member => members[member].Origin);
            List<Inequality> all = [];
            for (int variable = 0; variable < block.Program.Size; variable++)
            {
                inequalities[block.Quantities[variable]].ForEach(side => all.Add(side with { Variable = variable }));
            }

            AffineForm[] own = Array.ConvertAll(columns, index => costs[index] ?? new(0, []));
            return new FollowerPart(block.Program, columns, [.. all], own);
        });
    }

    // The bounds only guide the choice of units.
    private Quantity WithTypicalBounds(Quantity member, List<Inequality> inequalities)
    {
        var (lower, upper) = (double.NegativeInfinity, double.PositiveInfinity);
        foreach (Inequality side in inequalities)
        {
            double bound = side.LoosestIn(Whole);
            (lower, upper) = side.Sign > 0 ? (Math.Max(lower, bound), upper) : (lower, Math.Min(upper, bound));
        }

        return member with { ExactLower = lower, ExactUpper = Math.Max(lower, upper) };
    }

    // By a follower's variable or row.
    private List<KeptSide>?[] Sides()
    {
        var sides = new List<KeptSide>?[quantities.Count];
        for (int pair = 0; pair < Kkt.Pairs.Count && Kkt.Pairs[pair].Follower >= 0; pair++)
        {
            var (primal, dual, _) = Kkt.Pairs[pair];
            Quantity multiplier = quantities[dual.Quantity];
            int sign = multiplier.Role != Role.BoundMultiplier && double.IsFinite(multiplier.Lower) ? 1 : -1;
            Entry column = multiplier.Terms is null ? new(dual.Quantity, multiplier.Lower == 0 ? 1 : -1) : new(-1, 0);
            (sides[primal.Quantity] ??= []).Add(new(sign, primal.Exact, pair, column));
        }

        for (int index = 0; index < quantities.Count; index++)
        {
            Quantity quantity = quantities[index];
            if (quantity is { Role: Role.Multiplier, IsFree: true })
            {
                AddEquality(Kkt.QuantityOfRow(quantity.Origin), index);
            }
            else if (quantity.Role == Role.Variable && quantity.Lower == quantity.Upper)
            {
                AddEquality(index, -1);
            }
        }

        return sides;

        void AddEquality(int index, int multiplier)
        {
            Real value = Kkt.Gates.ContainsKey(index) ? 0 : quantities[index].ExactLower;
            sides[index] = [new(1, value, -1, new(multiplier, 1)), new(-1, value, -1, new(multiplier, -1))];
        }
    }

    // By a follower's variable. A stationarity row has the prices among its terms, and the rest of the cost in its bound.
    private AffineForm?[] Costs()
    {
        var costs = new AffineForm?[quantities.Count];
        foreach (Quantity row in quantities)
        {
            if (row.Role == Role.Stationarity)
            {
                Real bound = double.IsFinite(row.Lower) ? row.ExactLower : row.ExactUpper;
                costs[row.Origin] = new(-bound, LeadersTerms(row.Terms!));
            }
        }

        return costs;
    }

    private sealed record KeptSide(int Sign, Real Value, int Pair, Entry Multiplier)
    {
        public Inequality Over(Real factor, Entry[] links) => new(
            Variable: -1, Sign * Math.Sign(factor.Value), new(Value, links), factor, Pair,
            new(Multiplier.Column, Multiplier.Value / Math.Abs(factor.Value)));
    }
}
