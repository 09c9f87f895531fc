using Bilevel.Modeling;

namespace Bilevel.Reformulation;

/// <summary>
/// The limits of a model's pessimistic points, as an optimistic model. Its optimum is the best that the leader can approach.
/// <para>
/// At a KKT point the leader's harm is linear, f'y + g'p in the replies y and the multipliers p. The worst of the ties is the
/// point that stays optimal when the follower's costs fall by εf and its right-hand sides rise by εg, for all small ε. So a point
/// is the worst if it shares its binding sides with a KKT point of the follower so perturbed. Divided by ε that is linear: the
/// <i>witness</i> is a KKT point with all data times t = 1/ε ≥ 1, and its perturbed twin has f and g added to those.
/// </para>
/// <para>
/// A third point on the same sides, with a decision of its own, is a limit of worst points: all of the segment from it to the
/// witness consists of them. Since slacks and multipliers are not negative, three points share their sides if the sums of the
/// slacks and of the multipliers are complementary. That is one pair for each of the model's, and no constant.
/// </para>
/// <para>Each side of a leader's row is a harm too, with its own three copies of the parts of the followers that it holds.</para>
/// </summary>
internal sealed class PessimisticClosure
{
    private readonly KktSystem kkt;
    private readonly int[] ofLeader;
    private readonly ILookup<int, int> parts;
    private readonly ILookup<int, Pair> pairsOfPart;
    private readonly DisjointSets sets;

    // By follower's variable: its row.
    private readonly Dictionary<int, int> stationarity;

    /// <param name="model">With continuous linear followers, and bounds on its integers.</param>
    /// <param name="kkt">Its system, without presolve.</param>
    public PessimisticClosure(Model model, KktSystem kkt)
    {
        this.kkt = kkt;
        stationarity = kkt.Quantities.Index().Where(one => one.Item.Role == Role.Stationarity)
            .ToDictionary(one => one.Item.Origin, one => one.Index);
        bool[] isReply = [.. kkt.Quantities.Select((quantity, index) => quantity.IsDual || kkt.IsFollowers(index))];
        sets = new(isReply.Length);
        foreach (var (index, quantity) in kkt.Quantities.Index().Where(one => isReply[one.Index]))
        {
            Array.ForEach(quantity.Terms ?? [], entry => sets.Join(isReply[entry.Column] ? entry.Column : index, index));
            sets.Join(quantity.Role switch
            {
                Role.Multiplier => kkt.QuantityOfRow(quantity.Origin),
                Role.Row => index,
                _ => quantity.Origin,
            }, index);
        }

        int[] all = [.. Enumerable.Range(0, isReply.Length).OrderBy(index => kkt.Quantities[index].Terms is not null)];
        parts = all.Where(index => isReply[index]).ToLookup(sets.Find);
        pairsOfPart = kkt.Pairs.Where(pair => pair.Follower >= 0).ToLookup(pair => sets.Find(pair.Primal.Quantity));
        var byReplies = all.Where(index => !isReply[index] && kkt.Quantities[index].Role != Role.Product)
            .ToLookup(index => PartsIn(kkt.Quantities[index].Terms ?? []).Any());
        ofLeader = [.. byReplies[false]];
        Limits =
        [
            .. from index in byReplies[true]
               let row = kkt.Quantities[index]
               from side in new[] { (Sign: -1, Bound: row.ExactLower), (Sign: 1, Bound: row.ExactUpper) }
               where double.IsFinite(side.Bound.Value)
               select (model.Rows[row.Origin], kkt.DistanceOf(new(index, side.Bound)).Times(side.Sign)),
        ];
    }

    /// <summary>The sides of the leader's rows that hold replies or duals, each as a harm that must not be positive.</summary>
    public (Row Row, AffineForm Excess)[] Limits { get; }

    /// <summary>The model that minimises the system's objective at the limit.</summary>
    /// <param name="binding">Sides that all copies are held to. The fewer pairs are left, the sooner it is solved.</param>
    public Closure Build(IReadOnlySet<Side> binding) => Build(_ => binding);

    /// <summary>
    /// A model without pairs for the witness that keeps the sides and integers of a point, and gives up least for each unit of ε.
    /// </summary>
    /// <param name="closure">What was solved.</param>
    /// <param name="found">Its point.</param>
    /// <param name="allowance">A loss that is as good as none.</param>
    public Closure Centre(Closure closure, Point found, double allowance)
    {
        Closure centred = Build(harm => closure.Pairs[harm]
            .Select(one => found.Evaluate(one.Slack) <= found.Evaluate(one.Multiplier) ? one.Pair.Primal : one.Pair.Dual)
            .Concat(closure.Binding[harm]).ToHashSet());
        foreach (int column in ofLeader.Where(column => kkt.Quantities[column].IsInteger))
        {
            centred.Limit.AddRow(
                [new(1, centred.Limit[column]), new(-found[closure.Limit[column]], Symbol.One)], isEquality: true);
        }

        Symbol loss = Symbol.OfVariable(centred.Model.Leader.AddVariable("loss", 0).Index);
        double value = found.Evaluate(closure.Model.Leader.ObjectiveTerms);
        centred.Witness.AddRow(
            [new(1, loss), new(value, centred.Scale), .. centred.Witness.TermsOf(kkt.Objective.Times(-1))], isEquality: false);
        centred.Model.Leader.SetObjective(Sense.Minimize, Polynomial.Of([new(1, loss), new(allowance, centred.Scale)]));
        return centred;
    }

    private Closure Build(Func<int, IReadOnlySet<Side>> bindingOf)
    {
        var model = new Model();
        Symbol scale = Symbol.OfVariable(model.Leader.AddVariable("scale", 1).Index);
        ClosureCopy decision = new ClosureCopy(kkt, model.Leader, Symbol.One).With(ofLeader, new HashSet<Side>());
        ClosureCopy nearby =
            new ClosureCopy(kkt, model.Leader, scale) { Binaries = decision }.With(ofLeader, new HashSet<Side>());
        foreach (int column in ofLeader.Where(column => kkt.Quantities[column].IsInteger))
        {
            nearby.AddRow([new(-1, nearby[column]), .. Times(scale, column, decision, model.Leader)], isEquality: true);
        }

        Closure? closure = null;
        foreach (var (index, harm) in Limits.Select(limit => limit.Excess).Prepend(kkt.Objective).Index())
        {
            int[] held = [.. index == 0 ? parts.Select(part => part.Key) : PartsIn(harm.Entries).Distinct()];
            int[] members = [.. held.SelectMany(part => parts[part])];
            IReadOnlySet<Side> binding = bindingOf(index);
            ClosureCopy[] copies = [decision.Child(), nearby.Child(), nearby.Child(Shifts(harm, decision))];
            Array.ForEach(copies, copy => copy.With(members, binding));
            closure ??= new(model, copies[0], copies[1], scale);
            Array.ForEach(index == 0 ? [] : copies[..2], copy => copy.AddRow(copy.TermsOf(harm.Times(-1)), isEquality: false));
            closure.Binding.Add(binding);
            closure.Pairs.Add(
            [
                .. from pair in held.SelectMany(part => pairsOfPart[part])
                   where !binding.Contains(pair.Primal) && !binding.Contains(pair.Dual)
                   select (pair, Sum(pair.Primal), Sum(pair.Dual)),
            ]);

            Polynomial Sum(Side side) => Polynomial.Of([.. copies.SelectMany(copy => copy.Slack(side))]);
        }

        AddPairs(closure!);
        model.Leader.SetObjective(Sense.Minimize, Polynomial.Of(closure!.Limit.TermsOf(kkt.Objective)));
        return closure;
    }

    // A follower that pays each multiplier for a variable s ≥ 0 is optimal exactly where the two are complementary.
    private static void AddPairs(Closure closure)
    {
        Level payer = closure.Model.AddFollower();
        List<Term> costs = [];
        foreach (var (_, slack, multiplier) in closure.Pairs.SelectMany(pairs => pairs))
        {
            Symbol own = Symbol.OfVariable(payer.AddVariable($"s{payer.Variables.Count}", 0).Index);
            closure.Limit.AddRow([new(-1, own), .. slack.Terms], isEquality: true);
            costs.AddRange(multiplier.Terms.Select(term => Term.Product(term.Coefficient, term.First, own)));
        }

        payer.SetObjective(Sense.Minimize, Polynomial.Of([.. costs]));
    }

    // The witness has the same integers. Each is its lower bound plus binary digits, whose products with t are pairs.
    private List<Term> Times(Symbol scale, int integer, ClosureCopy decision, Level leader)
    {
        Quantity range = kkt.Quantities[integer];
        if (range.IsBinary)
        {
            return [Term.Product(1, decision[integer], scale)];
        }

        List<Term> digits = [];
        for (double weight = 1; weight <= range.Upper - range.Lower; weight *= 2)
        {
            digits.Add(new(weight, Symbol.OfVariable(leader.AddBinary($"v{leader.Variables.Count}").Index)));
        }

        decision.AddRow([new(-1, decision[integer]), new(range.Lower, Symbol.One), .. digits], isEquality: true);
        return [new(range.Lower, scale), .. digits.Select(digit => Term.Product(digit.Coefficient, digit.First, scale))];
    }

    private IEnumerable<int> PartsIn(Entry[] entries) => entries
        .Select(entry => sets.Find(kkt.BinaryProducts.Find(entry.Column)?.Factor ?? entry.Column)).Where(parts.Contains);

    // A variable's harm lowers its cost, which raises the bound of its stationarity row. A multiplier's harm moves its own side.
    private ILookup<(int Quantity, bool IsUpper), Term> Shifts(AffineForm harm, ClosureCopy decision)
    {
        List<((int, bool) Side, Term Shift)> shifts = [];
        foreach (Entry entry in harm.Entries)
        {
            BinaryProduct? product = kkt.BinaryProducts.Find(entry.Column);
            var rate = new Term(entry.Coefficient.ToNumber(), product is null ? Symbol.One : decision[product.Binary]);
            int column = product?.Factor ?? entry.Column;
            Quantity quantity = kkt.Quantities[column];
            if (quantity.Role == Role.Multiplier)
            {
                shifts.Add(((kkt.QuantityOfRow(quantity.Origin), quantity.Upper == 0), rate));
            }
            else if (quantity.Role == Role.BoundMultiplier)
            {
                shifts.Add(((quantity.Origin, true), rate with { Coefficient = -rate.Coefficient }));
            }
            else if (stationarity.TryGetValue(column, out int row))
            {
                shifts.Add(((row, double.IsInfinity(kkt.Quantities[row].Lower)), rate));
            }
        }

        return shifts.ToLookup(one => one.Side, one => one.Shift);
    }
}

/// <summary>A model of a <see cref="PessimisticClosure"/>.</summary>
/// <param name="Model">The model.</param>
/// <param name="Limit">The point that is approached, with the replies that are worst for the objective.</param>
/// <param name="Witness">A point from which it is approached, times the scale.</param>
/// <param name="Scale">The variable t.</param>
internal sealed record Closure(Model Model, ClosureCopy Limit, ClosureCopy Witness, Symbol Scale)
{
    /// <summary>By harm, the objective first: the sides that its copies are held to.</summary>
    public List<IReadOnlySet<Side>> Binding { get; } = [];

    /// <summary>By harm: its other pairs, with the two sums.</summary>
    public List<(Pair Pair, Polynomial Slack, Polynomial Multiplier)[]> Pairs { get; } = [];
}
