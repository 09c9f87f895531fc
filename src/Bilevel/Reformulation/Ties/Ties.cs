using Bilevel.Lp;
using Bilevel.Modeling;

namespace Bilevel.Reformulation;

/// <summary>
/// All optimal replies and duals at one decision of the leader, whatever they do to the leader's own rows.
/// <para>
/// With the leader fixed, a follower's optimal replies are those that are complementary to any one set of optimal duals, and its
/// optimal duals are those that are complementary to any one optimal reply. So one point of the KKT system decides all that
/// matters of its pairs, and the others are a polyhedron in the few columns that remain free. An integer follower is held to
/// the value of its objective instead.
/// </para>
/// </summary>
internal sealed class Ties
{
    // A side counts as binding up to this share of the size of its terms. A point's own errors are a tenth of that.
    private const double LeastSlack = 10 * Tolerance.Tie;

    private readonly KktSystem kkt;
    private readonly Point point;
    private readonly Quantity[] quantities;
    private readonly List<Quantity> free = [];
    private readonly Quantity[] rows;

    // By the share of its terms that each is widened by. Most objectives move with no tie, and then these are never made.
    private readonly Dictionary<double, Quantity[]> freeRows = [];

    // By quantity: its place among the free ones, or -1.
    private readonly int[] places;

    /// <param name="model">The model.</param>
    /// <param name="kkt">Its system.</param>
    /// <param name="point">A verified point.</param>
    /// <param name="frame">What else moves or stays.</param>
    /// <param name="needsDuals">Whether a sum that is asked about holds a dual or a product.</param>
    public Ties(Model model, KktSystem kkt, Point point, TieFrame frame, bool needsDuals)
    {
        needsDuals |= frame.Rows.Count + kkt.Gates.Count > 0 || kkt.HasSquares;
        (this.kkt, this.point) = (kkt, point);
        quantities = [.. kkt.Quantities.Take(needsDuals ? kkt.Quantities.Count : kkt.QuantityOfRow(model.Rows.Count))];
        foreach (int row in from row in model.Leader.Rows
                            where !frame.Rows.Contains(row.Index)
                            select kkt.QuantityOfRow(row.Index))
        {
            Release(row);
        }

        foreach (int name in frame.Following.Select(symbol => symbol.Index))
        {
            Release(name);
        }

        List<Quantity> objectives = [.. HoldWhatHasAPrice(model, frame), .. frame.UniqueSums.Select(Held)];
        foreach (var (primal, dual, _) in needsDuals ? kkt.Pairs : [])
        {
            if (kkt.IsOff(primal, point.Values, LeastSlack))
            {
                Hold(dual.Quantity, dual.Exact);
            }
        }

        places = Arrays.Filled(quantities.Length, -1);
        for (int index = 0; index < quantities.Length; index++)
        {
            if (quantities[index] is { Terms: null } column && column.Lower < column.Upper)
            {
                places[index] = free.Count;
                free.Add(column);
            }
        }

        rows = [.. quantities.Where(one => one.Terms is not null && !one.IsFree), .. objectives];
    }

    private double[] Columns => field ??= kkt.FromPoint(point);

    /// <summary>The highest value of a form in the system's columns, perhaps infinite. Null if rounding hides it.</summary>
    /// <param name="form">The form.</param>
    /// <param name="deadline">When to give up.</param>
    /// <param name="within">More rows.</param>
    public Summit? Highest(AffineForm form, Deadline deadline, params Quantity[] within)
    {
        AffineForm rest = WithoutHeld(form.Entries);
        if (rest.Entries.Length + within.Length == 0)
        {
            return new(form.Constant.Value + rest.Constant.Value, Columns);
        }

        // The held values are rounded, which without a widening may rule out the point itself, or a whole reply on a row.
        double leastWidening = kkt.IntegerFollowers.Length > 0 ? Tolerance.Tie : 0;
        Block[]? widened = null;
        double[] start = [.. Columns], values = new double[free.Count];
        var isSolved = new bool[free.Count];
        int firstWithin = free.Count + FreeRows(leastWidening).Length;
        foreach (var (index, block) in Blocks(leastWidening).Index())
        {
            if (!Array.Exists(block.Program.Cost, cost => cost != 0) && block.Quantities[^1] < firstWithin)
            {
                continue;
            }

            var (status, found) = Solve(block, deadline);
            if (status == LpStatus.Infeasible && leastWidening == 0)
            {
                (status, found) = Solve((widened ??= Blocks(Tolerance.Tie))[index], deadline);
            }

            if (found is null)
            {
                return status == LpStatus.Unbounded ? new(double.PositiveInfinity, start) : null;
            }

            for (int column = 0; column < block.Program.Columns; column++)
            {
                (values[block.Quantities[column]], isSolved[block.Quantities[column]]) = (found[column], true);
            }
        }

        for (int index = 0; index < places.Length; index++)
        {
            start[index] = places[index] >= 0 && isSolved[places[index]] ? values[places[index]] : start[index];
        }

        return new(form.Constant.Value + rest.Sum(values), start);

        // A widening moves only limits, so the blocks and their order are the same for each.
        Block[] Blocks(double widening) => Block.Split(
            [.. free, .. FreeRows(widening), .. within.Select(row => WithoutHeld(row, widening))],
            rest.Times(-1), _ => false, deadline);
    }

    // The values are in the model's units, and null without an optimum.
    private (LpStatus Status, double[]? Values) Solve(Block block, Deadline deadline)
    {
        Scaling.NormaliseCosts(block.Program);
        int[] integers =
            [.. Enumerable.Range(0, block.Program.Columns).Where(column => free[block.Quantities[column]].IsInteger)];
        if (integers.Length == 0)
        {
            using var lp = new CheckedLp(block.Program, new(deadline));
            LpStatus status = lp.Decide();
            return (status, status == LpStatus.Optimal ? Unscaled(lp.Values) : null);
        }

        using var search = new BranchAndBound(block.Program, integers, new(deadline));
        return search.Solve(known: null) ? (LpStatus.Optimal, Unscaled(search.Best)) : (LpStatus.Unbounded, null);

        double[]? Unscaled(double[]? scaled) => scaled?.Zip(block.Units, (value, unit) => value * unit).ToArray();
    }

    private void Release(int index) =>
        quantities[index] = quantities[index] with { ExactLower = double.NegativeInfinity, ExactUpper = double.PositiveInfinity };

    private void Hold(int index, Real value) =>
        quantities[index] = quantities[index] with { ExactLower = value, ExactUpper = value };

    // The row that keeps a sum without a constant at its value.
    private Quantity Held(AffineForm sum)
    {
        double value = sum.Sum(point.Values);
        return new(Role.FollowerObjective, 0, value, value, sum.Entries);
    }

    // The leader's variables, the followers' with a reduced cost, and the rows with a dual. Gives the integer followers' rows.
    private List<Quantity> HoldWhatHasAPrice(Model model, TieFrame frame)
    {
        double[] reduced = new double[model.Variables.Count], sizes = new double[reduced.Length];
        List<Quantity> objectives = [];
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
                Entry[] terms = kkt.Quantities[kkt.QuantityOfRow(row.Index)].Terms!;
                Array.ForEach(terms, term => Add(Symbol.OfVariable(term.Column), -term.Value * point.Duals[row.Index]));
                Hold(kkt.QuantityOfRow(row.Index), new AffineForm(0, terms).Sum(point.Values));
            }
        }

        foreach (Level follower in kkt.IntegerFollowers.Select(one => one.Level))
        {
            Entry[] costs =
            [
                .. from own in follower.Variables where reduced[own.Index] != 0 select new Entry(own.Index, reduced[own.Index]),
            ];
            objectives.Add(Held(new(0, costs)));
            Array.ForEach(costs, cost => reduced[cost.Column] = 0);
        }

        foreach (Variable variable in model.Variables)
        {
            Symbol symbol = Symbol.OfVariable(variable.Index);
            if (variable.Level.IsLeader
                ? !frame.Following.Contains(symbol)
                : frame.Unique.Contains(symbol) || Math.Abs(reduced[variable.Index]) > Tolerance.Tie * sizes[variable.Index])
            {
                Hold(variable.Index, point.Values[variable.Index]);
            }
        }

        return objectives;

        void Add(Symbol symbol, double part)
        {
            if (symbol != Symbol.One)
            {
                (reduced[symbol.Index], sizes[symbol.Index]) =
                    (reduced[symbol.Index] + part, sizes[symbol.Index] + Math.Abs(part));
            }
        }
    }

    private Quantity[] FreeRows(double widening) => freeRows.GetValueOrDefault(widening)
        ?? (freeRows[widening] = [.. rows.Select(row => WithoutHeld(row, widening)).Where(row => row.Terms!.Length > 0)]);

    private Quantity WithoutHeld(Quantity row, double widening)
    {
        var (held, rest) = WithoutHeld(row.Terms!);
        double size = row.Terms!.Sum(entry =>
            Math.Abs(entry.Value * (entry.Column < point.Values.Length ? point.Values[entry.Column] : 0)));
        return new(row.Role, row.Origin, Left(row.Lower) - (widening * size), Left(row.Upper) + (widening * size), rest);

        // What rounding leaves of a limit would pass for the typical size of a value when the rows are scaled.
        double Left(double limit) => Math.Abs(limit - held.Value) <= Tolerance.Zero * size ? 0 : limit - held.Value;
    }

    private AffineForm WithoutHeld(Entry[] entries)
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

/// <summary>The highest value of a form, and by quantity the variables and the rows' multipliers at which it is taken.</summary>
internal sealed record Summit(double Value, double[] Columns);
