using Bilevel.Modeling;
using static Bilevel.Bench.Peers.Solvers.MixedProgram;

namespace Bilevel.Bench.Peers.Solvers;

/// <summary>
/// The optimality conditions of followers with squares or switched rows, as a user of a general solver would write them, with
/// none of the extra variables of our restatement. The product of a binary b and a column z is a column w with the pairs
/// (w, 1 - b) and (z - w, b). The leader's rows must be linear, and its objective may add duals and a convex quadratic.
/// </summary>
internal sealed class ExtendedKkt
{
    private readonly Model model;
    private readonly Dictionary<(int Binary, int Factor), int> products = [];
    private readonly Dictionary<int, int> complements = [];

    // By follower's variable: its cost less what the multipliers take of it, of which the constant is the key -1.
    private readonly Dictionary<int, List<Entry>> gradients;

    public ExtendedKkt(Model model)
    {
        this.model = model;
        Program = OnVariablesOf(model, Relaxation.None).With(model.Leader.Rows);
        gradients = model.Variables.Where(own => !own.Level.IsLeader).ToDictionary(own => own.Index, _ => new List<Entry>());
        Level leader = model.Leader;
        Program.Quadratic.AddRange(leader.ObjectiveTerms.Products.Select(
            term => (term.First.Index, term.Second.Index, leader.Sign * term.Coefficient.Value)));
        var worths = leader.ObjectiveTerms.Linear.Where(term => term.First.IsDual)
            .ToDictionary(term => term.First.Index, term => leader.Sign * term.Coefficient.Value);
        foreach (Level follower in model.Followers)
        {
            AddGradient(follower.ObjectiveTerms, (value, factor) => new(factor ?? -1, follower.Sign * value));
            foreach (Row row in follower.Rows)
            {
                AddSides(row.Lower, row.Body, row.Upper, follower.Sign * worths.GetValueOrDefault(row.Index), isRow: true);
            }

            foreach (Variable own in follower.Variables)
            {
                AddSides(own.Lower, own.ToPolynomial(), own.Upper, worth: 0, isRow: false);
            }
        }

        foreach (List<Entry> gradient in gradients.Values)
        {
            double cost = gradient.Where(entry => entry.Column < 0).Sum(entry => entry.Value);
            Program.AddRow(-cost, [.. gradient.Where(entry => entry.Column >= 0)], -cost);
        }
    }

    public MixedProgram Program { get; }

    private void AddSides(double lower, Polynomial body, double upper, double worth, bool isRow)
    {
        Entry[] entries =
        [
            .. Entries(body),
            .. from term in body.Products
               let isFirstBinary = model.LevelOf(term.First).IsLeader
               select new Entry(
                   isFirstBinary ? Product(term.First.Index, term.Second.Index) : Product(term.Second.Index, term.First.Index),
                   term.Coefficient.Value),
        ];
        foreach (var (sign, bound) in new[] { (1, lower), (-1, upper) }.Take(lower == upper ? 1 : 2))
        {
            if (double.IsInfinity(bound))
            {
                continue;
            }

            int multiplier = Program.AddColumn(lower == upper ? -Infinity : 0, Infinity);
            Program.Columns[multiplier] = Program.Columns[multiplier] with { Cost = sign * worth };
            AddGradient(
                body, (value, factor) => new(factor is int binary ? Product(binary, multiplier) : multiplier, -sign * value));
            if (lower == upper)
            {
                Program.AddRow(bound, entries, bound);
                continue;
            }

            int slack = isRow || sign < 0 || bound != 0 ? Program.AddColumn(0, Infinity) : entries[0].Column;
            Program.Pairs.Add((slack, multiplier));
            if (slack > multiplier)
            {
                Program.AddRow(bound, [.. entries, new(slack, -sign)], bound);
            }
        }
    }

    // The entry for a term comes from its coefficient and its other factor, if it has one.
    private void AddGradient(Polynomial sum, Func<double, int?, Entry> entryOf)
    {
        foreach (Term term in sum.Linear.Concat(sum.Products))
        {
            Add(term.First, term.IsProduct ? term.Second.Index : null, term.First == term.Second ? 2 : 1);
            if (term.IsProduct && term.First != term.Second)
            {
                Add(term.Second, term.First.Index, 1);
            }

            void Add(Symbol own, int? other, int times) =>
                gradients.GetValueOrDefault(own.Index)?.Add(entryOf(times * term.Coefficient.Value, other));
        }
    }

    private int Product(int binary, int factor)
    {
        if (!products.TryGetValue((binary, factor), out int product))
        {
            if (!complements.TryGetValue(binary, out int complement))
            {
                complement = complements[binary] = Program.AddColumn(0, 1);
                Program.AddRow(1, [new(binary, 1), new(complement, 1)], 1);
            }

            var (least, most) = (Math.Min(0, Program.Columns[factor].Lower), Math.Max(0, Program.Columns[factor].Upper));
            product = products[(binary, factor)] = Program.AddColumn(least, most);
            int rest = Program.AddColumn(least, most);
            Program.AddRow(0, [new(factor, 1), new(product, -1), new(rest, -1)], 0);
            Program.Pairs.AddRange([(product, complement), (rest, binary)]);
        }

        return product;
    }
}
