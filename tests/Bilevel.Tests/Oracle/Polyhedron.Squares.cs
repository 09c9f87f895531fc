using Fractions;

namespace Bilevel.Tests.Oracle;

// The reduced-gradient method (Wolfe 1962). A few non-basic forms are let loose, and move to the least of the objective over
// them or until a form meets an end. Once they are at rest, one more is let loose.
internal sealed partial class Polyhedron
{
    /// <summary>The least of a form plus weights times the squares of others, all of whose intervals are everything.</summary>
    public Fraction Minimize(int linear, (Fraction Weight, int Form)[] squares)
    {
        for (List<int> loose = []; ;)
        {
            if (loose.TrueForAll(column => Slope(column).IsZero))
            {
                int entering = Lowest(nonBasic, column =>
                    Slope(column).Numerator.Sign is not 0 and int sign && !Room(nonBasic[column], -sign).IsZero);
                if (entering < 0)
                {
                    return values[linear] + Sum(squares, square => square.Weight * values[square.Form] * values[square.Form]);
                }

                loose.Add(entering);
            }

            var (direction, most) = Descent([.. loose.Select(row => (Fraction[])
                [.. loose.Select(column => Curvature(row, column)), -Slope(row)])]);
            if (!Advance(loose, direction, most))
            {
                return Fraction.NegativeInfinity;
            }
        }

        Fraction Slope(int column) =>
            Rate(linear, column) + Sum(squares, square => 2 * square.Weight * values[square.Form] * Rate(square.Form, column));

        Fraction Curvature(int first, int second) =>
            Sum(squares, square => 2 * square.Weight * Rate(square.Form, first) * Rate(square.Form, second));
    }

    private static Fraction Sum<T>(IEnumerable<T> items, Func<T, Fraction> valueOf) =>
        items.Aggregate(Fraction.Zero, (sum, item) => sum + valueOf(item));

    // The step of Newton's equations, each with its right-hand side last; or, if they have none, a descent without curvature.
    private static (Fraction[] Direction, Fraction Most) Descent(Fraction[][] equations)
    {
        int[] all = [.. Enumerable.Range(0, equations.Length)];
        foreach (int k in all.Where(k => !equations[k][k].IsZero))
        {
            Fraction[] unit = [.. equations[k].Select(entry => entry / equations[k][k])];
            Array.ForEach(all, row => equations[row] =
                row == k ? unit : [.. equations[row].Zip(unit, (own, entry) => own - (equations[row][k] * entry))]);
        }

        int flat = Array.FindIndex(all, k => equations[k][k].IsZero && !equations[k][^1].IsZero);
        return flat < 0
            ? ([.. equations.Select(equation => equation[^1])], Fraction.One)
            : ([.. all.Select(k => (k == flat ? 1 : -equations[k][flat]) * equations[flat][^1])], Fraction.PositiveInfinity);
    }

    private Fraction Rate(int form, int column) => rates[Array.IndexOf(basic, form)][column];

    // False if nothing ends the move. A form that does becomes non-basic, and is not loose.
    private bool Advance(List<int> loose, Fraction[] direction, Fraction most)
    {
        var (length, blocker) = (
            from move in loose.Zip(direction, (column, rate) => (Form: nonBasic[column], Rate: rate)).Concat(
                basic.Select(form => (Form: form, Rate: Sum(loose.Zip(direction), one => Rate(form, one.First) * one.Second))))
            where !move.Rate.IsZero
            select (Room(move.Form, move.Rate.Numerator.Sign) / move.Rate.Abs(), move.Form)).Append((most, -1)).Min();
        if (length.IsInfinity)
        {
            return false;
        }

        loose.Zip(direction).ToList().ForEach(one => Move(one.First, length * one.Second));
        if (Array.IndexOf(basic, blocker) is >= 0 and int row)
        {
            Pivot(row, loose.FindLast(column => !rates[row][column].IsZero));
        }

        loose.Remove(Array.IndexOf(nonBasic, blocker));
        return true;
    }
}
