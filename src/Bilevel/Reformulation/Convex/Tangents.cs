using Bilevel.Modeling;

namespace Bilevel.Reformulation;

/// <summary>
/// The leader's squares from below: each u² is replaced by the highest of its tangents 2au - a² at some points a.
/// <para>
/// Two neighbouring tangents meet halfway between their points. So u is one such meeting place, plus or minus a variable for each
/// stretch from there, which costs its tangent's slope. The cheapest stretches fill first, and a square takes a single row.
/// </para>
/// </summary>
internal sealed class Tangents(Draft draft, Square[] squares)
{
    private const double FirstReach = 1e3, LastReach = 1e15;

    // Beside a new optimum, tangents go so far to each side, in the typical size of what is squared.
    private static readonly double[] Around = [0.4, 1];

    private readonly List<double>[] points = Array.ConvertAll(squares, _ => (List<double>)[0]);
    private double reach = 1 / FirstReach;
    private bool hasScale;
    private int added;

    /// <summary>The model with the tangents so far. No point of it is better than its optimum.</summary>
    /// <param name="heldAt">A point near which to hold each square, if any.</param>
    public Model Build(Point? heldAt = null)
    {
        Model model = draft.Build();
        Level leader = model.Leader;
        List<Term> costs = [.. leader.ObjectiveTerms.Terms];
        foreach (var (square, all) in squares.Zip(points))
        {
            Number weight = leader.Sign * square.Weight;
            if (heldAt?.Evaluate(Polynomial.Of(square.Terms)) is double value)
            {
                leader.AddRow(
                    model.UnusedRowName(), Polynomial.Of(square.Terms), value - 1 - Math.Abs(value), value + 1 + Math.Abs(value));
            }

            Number[] at = Useful(square, all);
            if (at.Length < 2)
            {
                continue;
            }

            Number[] meetings = [.. at.Zip(at[1..], (left, right) => 0.5 * (left + right))];
            int start = Array.IndexOf(meetings, meetings.MinBy(place => Math.Abs(place.Value)));
            costs.Add(new(weight * at[start] * at[start + 1], Symbol.One));
            List<Term> row = [.. square.Terms];
            for (int k = 0; k < at.Length; k++)
            {
                Number length = k == 0 || k == meetings.Length ? double.PositiveInfinity : meetings[k] - meetings[k - 1];
                var stretch =
                    Symbol.OfVariable(leader.Declare(draft.Unused($"stretch({added++})"), 0, length, isInteger: false).Index);
                int way = k > start ? 1 : -1;
                row.Add(new(-way, stretch));
                costs.Add(new(2 * way * weight * at[k], stretch));
            }

            leader.AddRow(model.UnusedRowName(), Polynomial.Of([.. row]), meetings[start], meetings[start]);
        }

        leader.SetObjective(leader.Sense, Polynomial.Of([.. costs]));
        return model;
    }

    /// <summary>A point of the draft with the stretches that it fills in a model from <see cref="Build"/>.</summary>
    public Point Extend(Point point, Model model)
    {
        var extended = new Point(new double[model.Variables.Count], new double[model.Rows.Count]);
        point.Values.CopyTo(extended.Values, 0);
        point.Duals.CopyTo(extended.Duals, 0);
        foreach (Row row in model.Rows.Skip(draft.Rows.Count))
        {
            double excess = extended.Evaluate(row.Body) - row.Lower, left = Math.Abs(excess);
            IEnumerable<Term> stretches =
                row.Body.Linear.Where(term => term.First.Index >= draft.Variables.Count && term.Coefficient.Value * excess < 0);
            foreach (int index in (excess > 0 ? stretches : stretches.Reverse()).Select(term => term.First.Index))
            {
                left -= extended.Values[index] = Math.Min(left, model.Variables[index].Upper);
            }
        }

        return extended;
    }

    /// <summary>Adds tangents until they miss no more than an error at a point. False if they did not.</summary>
    /// <param name="point">The point.</param>
    /// <param name="error">For all squares together.</param>
    /// <param name="isOptimum">Whether the best of its piece: then two tangents meet there, so that no slope leads away.</param>
    public bool Refine(Point point, double error, bool isOptimum)
    {
        double[] values = Array.ConvertAll(squares, square => square.Form.Sum(point.Values));
        double typical = values.Zip(squares, (value, square) => square.Weight.Value * value * value).Where(part => part > 0)
            .DefaultIfEmpty().Average();
        bool isFiner = false, setsScale = isOptimum && !hasScale && typical > 0;
        hasScale |= setsScale;
        foreach (var (square, at, value) in squares.Zip(points, values))
        {
            double step = Decimal(Math.Sqrt(error / (squares.Length * square.Weight.Value)));
            double size = Math.Sqrt(typical / square.Weight.Value);
            if (setsScale)
            {
                at.AddRange(from way in (int[])[-1, 1]
                            from share in Around
                            select Rounded(value + (way * share * size), Decimal(size / 10)));
            }

            if (CanTouch(square, value) && at.Min(other => Math.Abs(other - value)) > 2 * step)
            {
                at.AddRange(
                    isOptimum ? [Rounded(value - step, step / 100), Rounded(value + step, step / 100)] : [Rounded(value, step)]);
                isFiner = true;
            }
        }

        // A point at a bound that stands for none is as good as a ray.
        return (!squares.Zip(values, CanTouch).All(can => can) && Widen()) || isFiner || setsScale;
    }

    /// <summary>Adds steeper tangents, against a ray that the squares would end. False if none steeper can be stated.</summary>
    public bool Widen()
    {
        reach *= FirstReach;
        bool isWider = false;
        foreach (var (_, at) in squares.Zip(points).Where(one => CanTouch(one.First, reach)))
        {
            at.AddRange([-reach, reach]);
            isWider = true;
        }

        return isWider;
    }

    // Whether the tangent at a value can be stated.
    private static bool CanTouch(Square square, double value) =>
        Math.Abs(value) <= LastReach && 2 * Math.Abs(value) * square.Weight.Value < ModelRules.Infinite / 10;

    private static double Decimal(double size) => Math.Pow(10, Math.Floor(Math.Log10(size)));

    private static double Rounded(double value, double step) =>
        ((Number)Math.Round(value / step) * Number.Of(Rational.Power(10, (int)Math.Round(Math.Log10(step))))).Value;

    // In order, without those beyond the first outside the range of a single variable, but at least two.
    private Number[] Useful(Square square, List<double> at)
    {
        double[] sorted = [.. at.Where(value => CanTouch(square, value)).Distinct().Order()];
        if (sorted.Length < 2)
        {
            return [];
        }

        var (lower, upper) = square.Terms is [Term only] && draft.Variables[only.First.Index] is var variable
            ? (variable.Lower.Value, variable.Upper.Value)
            : (double.NegativeInfinity, double.PositiveInfinity);
        int first = Math.Clamp(Array.FindLastIndex(sorted, value => value <= lower), 0, sorted.Length - 2);
        int last = Array.FindIndex(sorted, first + 1, value => value >= upper) is >= 0 and int beyond
            ? beyond
            : sorted.Length - 1;
        return Array.ConvertAll(sorted[first..(last + 1)], value => (Number)value);
    }
}
