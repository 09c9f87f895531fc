using System.Globalization;
using Bilevel.Lp;
using Bilevel.Modeling;

namespace Bilevel.Reformulation;

/// <summary>
/// What the leader gets at a decision if every tie goes against it, whatever that does to its own rows.
/// <para>
/// With the leader fixed, a follower's optimal replies are those that are complementary to any one set of optimal duals, and its
/// optimal duals are those that are complementary to any one optimal reply. So one point of the KKT system decides all that
/// matters of its pairs, and the worst of the others is a linear program in the few columns that remain free.
/// </para>
/// </summary>
internal sealed class Ties
{
    private readonly KktSystem kkt;
    private readonly Point point;
    private readonly Quantity[] quantities;

    private Ties(Model model, KktSystem kkt, Point point)
    {
        (int Variable, Row Row)[] definitions = Definitions(model);
        bool usesDuals = !model.Leader.ObjectiveTerms.IsPlain || Array.Exists(definitions, one => !one.Row.Body.IsPlain);
        (this.kkt, this.point) = (kkt, point);
        quantities = [.. kkt.Quantities.Take(usesDuals ? kkt.Quantities.Count : kkt.QuantityOfRow(model.Rows.Count))];

        // An equality that made the objective linear has to stay.
        HashSet<int> needed = [.. kkt.Cancellations.SelectMany(used => used, (_, identity) => identity.First.Quantity)];
        needed.UnionWith(definitions.Select(one => kkt.QuantityOfRow(one.Row.Index)));
        foreach (int row in model.Leader.Rows.Select(row => kkt.QuantityOfRow(row.Index)).Where(row => !needed.Contains(row)))
        {
            quantities[row] = quantities[row] with { ExactLower = double.NegativeInfinity, ExactUpper = double.PositiveInfinity };
        }

        HoldWhatHasAPrice(model);
        Array.ForEach(definitions, one => quantities[one.Variable] = kkt.Quantities[one.Variable]);
        foreach (var (primal, dual, _) in usesDuals ? kkt.Pairs : [])
        {
            var (value, size) = Measure(primal.Quantity);
            if (Math.Abs(value - primal.Value) > Tolerance.DataNoise + (Tolerance.Verified * size))
            {
                Hold(dual.Quantity, dual.Exact);
            }
        }
    }

    /// <summary>In the leader's own sense, and perhaps infinite. Null if rounding hides it.</summary>
    /// <param name="model">With continuous followers.</param>
    /// <param name="kkt">Its system.</param>
    /// <param name="point">A verified point.</param>
    /// <param name="objective">The objective there, which is the answer unless ties matter.</param>
    /// <param name="deadline">When to give up.</param>
    public static double? WorstObjective(Model model, KktSystem kkt, Point point, double objective, Deadline deadline) =>
        (model.Leader.Sign * new Ties(model, kkt, point).Highest(deadline)) switch
        {
            null => null,
            double worst when model.Leader.Sign * (worst - objective)
                <= Tolerance.Claimed * (point.Measure(model.Leader.ObjectiveTerms).Magnitude + 1e-3) => objective,
            double worst => Math.Abs(worst) < Tolerance.Verified * Math.Abs(objective) ? 0 : Rounded(worst),
        };

    // A free variable of the leader's objective that is in one equality and nowhere else is a name for a sum, and no decision.
    private static (int Variable, Row Row)[] Definitions(Model model)
    {
        HashSet<Symbol> free =
        [
            .. from term in model.Leader.ObjectiveTerms.Linear
               where !term.First.IsDual && model.Variables[term.First.Index] is
               { Level.IsLeader: true, IsInteger: false, Lower: double.NegativeInfinity, Upper: double.PositiveInfinity }
               select term.First,
        ];
        if (free.Count == 0)
        {
            return [];
        }

        free.ExceptWith(model.Followers.Append(model.Leader).Select(level => level.ObjectiveTerms)
            .Concat(model.Rows.Select(row => row.Body))
            .SelectMany(sum => sum.Products).SelectMany(term => new[] { term.First, term.Second }));
        var definitions =
            from row in model.Rows
            from term in row.Body.Linear
            where free.Contains(term.First)
            group row by term.First.Index into rows
            where rows.Count() == 1 && rows.First() is { Level.IsLeader: true } only && only.Lower == only.Upper
            select (rows.Key, Row: rows.First());
        return [.. definitions.DistinctBy(one => one.Row)];
    }

    // The digits that the widened rows leave true.
    private static double Rounded(double value) =>
        double.Parse(value.ToString("G9", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture) + 0.0;

    private void Hold(int index, Real value) =>
        quantities[index] = quantities[index] with { ExactLower = value, ExactUpper = value };

    private (double Value, double Size) Measure(int index)
    {
        double value = 0, size = 0;
        foreach (Entry entry in kkt.Quantities[index].Terms ?? [new(index, 1)])
        {
            double part = entry.Value * point.Values[entry.Column];
            (value, size) = (value + part, size + Math.Abs(part));
        }

        return (value, size);
    }

    // The leader's variables, the followers' with a reduced cost, and the rows with a dual.
    private void HoldWhatHasAPrice(Model model)
    {
        double[] reduced = new double[model.Variables.Count], sizes = new double[reduced.Length];
        foreach (Level follower in model.Followers)
        {
            foreach (Term term in follower.ObjectiveTerms.Terms.Where(term => term.First != Symbol.One))
            {
                Add(term.First, term.Coefficient.Value * point[term.Second]);
                Add(term.Second, term.Coefficient.Value * point[term.First]);
            }

            double noise = Tolerance.Tie * follower.Rows.Select(row => Math.Abs(point.Duals[row.Index])).DefaultIfEmpty().Max();
            foreach (Row row in follower.Rows.Where(row => Math.Abs(point.Duals[row.Index]) > noise))
            {
                Array.ForEach(row.Body.Linear, term => Add(term.First, -term.Coefficient.Value * point.Duals[row.Index]));
                Hold(kkt.QuantityOfRow(row.Index), point.Evaluate(row.Body));
            }
        }

        foreach (Variable variable in model.Variables)
        {
            if (variable.Level.IsLeader || Math.Abs(reduced[variable.Index]) > Tolerance.Tie * sizes[variable.Index])
            {
                Hold(variable.Index, point.Values[variable.Index]);
            }
        }

        void Add(Symbol symbol, double part)
        {
            if (symbol != Symbol.One)
            {
                (reduced[symbol.Index], sizes[symbol.Index]) =
                    (reduced[symbol.Index] + part, sizes[symbol.Index] + Math.Abs(part));
            }
        }
    }

    // Of the system's minimised objective.
    private double? Highest(Deadline deadline)
    {
        List<Quantity> free = [];
        int[] places = Arrays.Filled(quantities.Length, -1);
        for (int index = 0; index < quantities.Length; index++)
        {
            if (quantities[index] is { Terms: null } column && column.Lower < column.Upper)
            {
                places[index] = free.Count;
                free.Add(column);
            }
        }

        AffineForm objective = WithoutHeld(kkt.Objective.Entries, places);
        foreach (Quantity row in objective.Entries.Length == 0
            ? []
            : quantities.Where(one => one.Terms is not null && !one.IsFree))
        {
            if (WithoutHeld(row.Terms!, places) is (var held, [_, ..] rest))
            {
                // The held values are rounded, which must not make the point itself infeasible.
                double error = Tolerance.Tie * row.Terms!.Sum(entry =>
                    Math.Abs(entry.Value * (entry.Column < point.Values.Length ? point.Values[entry.Column] : 0)));
                free.Add(new(row.Role, row.Origin, row.Lower - held.Value - error, row.Upper - held.Value + error, rest));
            }
        }

        double[] values = new double[free.Count];
        foreach (Block block in objective.Entries.Length == 0 ? [] : Block.Split(free, objective.Times(-1), _ => false, deadline))
        {
            if (Array.Exists(block.Program.Cost, cost => cost != 0))
            {
                Scaling.NormaliseCosts(block.Program);
                using var lp = new CheckedLp(block.Program, new(deadline));
                if (lp.Decide() is not LpStatus.Optimal and var status)
                {
                    return status == LpStatus.Unbounded ? double.PositiveInfinity : null;
                }

                for (int column = 0; column < block.Program.Columns; column++)
                {
                    values[block.Quantities[column]] = lp.Values[column] * block.Units[column];
                }
            }
        }

        return kkt.Objective.Constant.Value + objective.Sum(values);
    }

    private AffineForm WithoutHeld(Entry[] entries, int[] places)
    {
        double held = 0;
        List<Entry> rest = [];
        foreach (Entry entry in entries)
        {
            if (places[entry.Column] < 0)
            {
                held += entry.Value * quantities[entry.Column].Lower;
            }
            else
            {
                rest.Add(new(places[entry.Column], entry.Value));
            }
        }

        return new(held, [.. rest]);
    }
}
