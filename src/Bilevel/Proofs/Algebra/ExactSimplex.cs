using System.Numerics;
using Bilevel.Proofs.Checking;

namespace Bilevel.Proofs.Algebra;

/// <summary>The exact outcome of a linear program.</summary>
/// <param name="Multipliers">For a <see cref="RowSum"/> that shows the optimum or infeasibility; null if it is unbounded.</param>
/// <param name="Values">By quantity: the optimum, or the start of the ray; null if it is infeasible.</param>
/// <param name="Direction">By quantity: the ray, if it is unbounded.</param>
internal sealed record ExactOutcome((int Row, BigInteger Value)[]? Multipliers, Rational[]? Values, Rational[]? Direction);

/// <summary>
/// Minimises the objective over a box in rational arithmetic: the last resort where floating point has failed.
/// <para>
/// Each tableau row says that a sum of multiples of quantities is constant, and holds one basic quantity. It is a
/// combination of the rows' definitions, so its coefficients on the rows are their multipliers. The first phase brings one
/// basic quantity after another to its bounds and the second is the primal simplex method. Both take the least index
/// (Bland's rule), so they end. The objective is free and stays basic.
/// </para>
/// </summary>
internal sealed class ExactSimplex
{
    private readonly Conditions conditions;
    private readonly CancellationToken cancellation;
    private readonly SortedDictionary<int, IntegerRow> rows = [];
    private readonly Rational[] values;

    public ExactSimplex(Conditions conditions, CancellationToken cancellation)
    {
        (this.conditions, this.cancellation) = (conditions, cancellation);
        values = PointRules.Complete(conditions, new Rational[conditions.Quantities.Count]);
        foreach (var (index, quantity) in conditions.Quantities.Index())
        {
            if (quantity.Form is LinearForm form)
            {
                rows[index] = new([(index, -1), .. form.Terms]);
            }
        }
    }

    /// <param name="box">Bounds that do not cross.</param>
    /// <param name="restsAt">The bound at which a quantity probably ends, if any. Only speed depends on it.</param>
    public ExactOutcome Solve(Box box, Func<int, Rational?> restsAt)
    {
        Start(box, restsAt);
        return FindPoint(box) ?? Minimise(box);
    }

    private void Start(Box box, Func<int, Rational?> restsAt)
    {
        foreach (int basic in rows.Keys.Where(basic => restsAt(basic) is not null).ToList())
        {
            if (Least(rows[basic].Terms.Keys, key => restsAt(key) is null) is int entering)
            {
                Pivot(basic, entering);
            }
        }

        foreach (int index in Enumerable.Range(0, values.Length).Where(index => !rows.ContainsKey(index)))
        {
            Move(index, (restsAt(index) ?? Clamp(box, index)) - values[index]);
        }
    }

    // Returns the proof that there is no point, or null once the values are one.
    private ExactOutcome? FindPoint(Box box)
    {
        while (Least(rows.Keys, basic => Clamp(box, basic) != values[basic]) is int basic)
        {
            Rational shortfall = Clamp(box, basic) - values[basic];
            int way = shortfall.Sign;
            if (Entering(box, basic, way) is not int entering)
            {
                return new(MultipliersOf(basic, way), null, null);
            }

            Move(entering, shortfall / Rate(basic, entering));
            Pivot(basic, entering);
        }

        return null;
    }

    private ExactOutcome Minimise(Box box)
    {
        int objective = conditions.Objective;
        while (Entering(box, objective, -1) is int entering)
        {
            int way = -Rate(objective, entering).Sign;
            var (leaving, step) = (entering, Room(box, entering, way));
            foreach (int basic in rows.Keys.Where(basic => rows[basic].Terms.ContainsKey(entering)))
            {
                Rational rate = way * Rate(basic, entering);
                Rational room = Room(box, basic, rate.Sign);
                (leaving, step) = !room.IsInfinity && room / rate.Abs() < step ? (basic, room / rate.Abs()) : (leaving, step);
            }

            if (step.IsInfinity)
            {
                Rational[] start = [.. values];
                Move(entering, way);
                return new(null, start, [.. values.Zip(start, (next, first) => next - first)]);
            }

            Move(entering, way * step);
            if (leaving != entering)
            {
                Pivot(leaving, entering);
            }
        }

        return new(MultipliersOf(objective, -1), [.. values], null);
    }

    private static int? Least(IEnumerable<int> indices, Func<int, bool> qualifies) =>
        indices.Where(qualifies).Min(index => (int?)index);

    private Rational Clamp(Box box, int index) => Rational.Min(Rational.Max(values[index], box[index].Lower), box[index].Upper);

    private Rational Room(Box box, int index, int way) => (way > 0 ? box[index].Upper : box[index].Lower) switch
    {
        { IsInfinity: true } => Rational.PositiveInfinity,
        Rational bound => (bound - values[index]).Abs(),
    };

    // The first quantity with room to move a basic one up (1) or down (-1).
    private int? Entering(Box box, int basic, int way)
    {
        Dictionary<int, BigInteger> terms = rows[basic].Terms;
        return Least(terms.Keys, key => key != basic && !Room(box, key, -way * terms[key].Sign * terms[basic].Sign).IsZero);
    }

    private Rational Rate(int basic, int other) => new(-rows[basic].Terms[other], rows[basic].Terms[basic]);

    private (int, BigInteger)[] MultipliersOf(int basic, int sign) =>
        [.. from term in rows[basic].Terms
            where !conditions.Quantities[term.Key].IsColumn
            select (term.Key, sign * rows[basic].Terms[basic].Sign * term.Value)];

    private void Move(int index, Rational change)
    {
        cancellation.ThrowIfCancellationRequested();
        values[index] += change;
        foreach (int basic in change.IsZero ? [] : rows.Keys.Where(basic => rows[basic].Terms.ContainsKey(index)))
        {
            values[basic] += change * Rate(basic, index);
        }
    }

    private void Pivot(int leaving, int entering)
    {
        IntegerRow pivot = rows[leaving];
        rows.Remove(leaving);
        foreach (IntegerRow row in rows.Values)
        {
            cancellation.ThrowIfCancellationRequested();
            row.Eliminate(entering, pivot);
        }

        rows[entering] = pivot;
    }
}
