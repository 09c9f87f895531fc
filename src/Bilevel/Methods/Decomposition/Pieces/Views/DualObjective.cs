using Bilevel.Reformulation;

namespace Bilevel.Methods;

/// <summary>
/// A part's dual objective, with the leader's columns in its rows at their origin. At an optimum that sees them there, it equals
/// what the follower's variables that are not fixed cost.
/// </summary>
internal sealed class DualObjective
{
    // By column: its coefficient, and the sum of the sizes of what that is made of.
    private readonly Dictionary<int, (double Sum, double Size)> terms;

    /// <param name="part">One of a family.</param>
    /// <param name="axes">Those of the family.</param>
    /// <param name="capacities">Limits that count as the leader's, and so are at the origin too.</param>
    /// <param name="layout">The whole.</param>
    /// <param name="kkt">Its system.</param>
    public DualObjective(Cluster part, LeaderAxes axes, Capacity[] capacities, PartLayout layout, KktSystem kkt)
    {
        Multipliers = [.. part.Members.Where(member => layout.Quantities[member].IsDualColumn)];
        terms = Multipliers.ToDictionary(column => column, _ => (0.0, 0.0));
        foreach (var (place, (primal, dual, _)) in part.Pairs.Select(pair => layout.Pairs[pair]).Index())
        {
            double limit = Array.Find(capacities, capacity => capacity.OwnPair == place)?.AtOrigin ?? primal.Value;
            Quantity quantity = layout.Quantities[dual.Quantity];
            double factor = quantity.Role == Role.BoundMultiplier ? -limit : limit;
            Array.ForEach(quantity.Terms ?? [new(dual.Quantity, 1)], entry => Add(entry.Column, factor * entry.Value));
            Constant -= factor * dual.Value;
        }

        foreach (int column in Multipliers.Where(column => layout.Quantities[column].Role == Role.Multiplier))
        {
            Quantity row = layout.Quantities[kkt.QuantityOfRow(layout.Quantities[column].Origin)];
            Add(column, layout.Quantities[column].IsFree ? row.Lower : 0);
            foreach (Entry entry in row.Terms!)
            {
                Add(column, -entry.Value * GivenValueOf(entry.Column));
            }
        }

        void Add(int column, double value)
        {
            var (sum, size) = terms.GetValueOrDefault(column);
            terms[column] = (sum + value, size + Math.Abs(value));
        }

        double GivenValueOf(int column) => axes.AxisOf(column) >= 0 ? axes.OriginOf(column)
            : layout.Quantities[column] is var own && own.Lower == own.Upper ? own.Lower
            : 0;
    }

    /// <summary>The part's columns that are multipliers.</summary>
    public int[] Multipliers { get; }

    public double Constant { get; }

    /// <summary>Without those that cancel. The leader's prices have terms too, for the bounds of what they are paid on.</summary>
    public Entry[] Terms =>
        [.. from term in terms
            where Math.Abs(term.Value.Sum) > Tolerance.Rounding * term.Value.Size
            select new Entry(term.Key, term.Value.Sum)];

    /// <summary>The multiple of it that some coefficients are, or not a number.</summary>
    public double MultipleIn(Func<int, double> coefficientOf)
    {
        int largest = terms.Keys.DefaultIfEmpty(-1).MaxBy(column => Math.Abs(terms.GetValueOrDefault(column).Sum));
        double multiple = largest < 0 || coefficientOf(largest) == 0 ? 0 : coefficientOf(largest) / terms[largest].Sum;
        return double.IsFinite(multiple) && terms.All(term => Math.Abs(coefficientOf(term.Key) - (multiple * term.Value.Sum))
            <= 10 * Tolerance.Rounding * Math.Abs(multiple) * term.Value.Size)
            ? multiple
            : double.NaN;
    }
}
