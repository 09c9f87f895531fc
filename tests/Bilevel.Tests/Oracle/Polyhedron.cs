using Bilevel.Modeling;
using Fractions;

namespace Bilevel.Tests.Oracle;

/// <summary>
/// A non-empty polyhedron, given as linear forms that each lie in an interval, with an exact simplex method on it.
/// The forms are numbered as given, and the symbols in them follow as free forms. A dictionary states how each basic form
/// changes with the non-basic ones, which may rest anywhere in their intervals. Every choice takes the lowest number
/// (Bland's rule), so neither the search for a point nor the descent can cycle.
/// </summary>
internal sealed partial class Polyhedron
{
    private readonly Interval[] intervals;
    private readonly Fraction[] values;
    private readonly int[] basic;
    private readonly int[] nonBasic;

    // A row is replaced and never changed, so that copies can share it.
    private readonly Fraction[][] rates;

    private Polyhedron(Interval[] intervals, Fraction[] values, int[] basic, int[] nonBasic, Fraction[][] rates) =>
        (this.intervals, this.values, this.basic, this.nonBasic, this.rates) = (intervals, values, basic, nonBasic, rates);

    /// <summary>The value of a form at the current point, which lies in the polyhedron.</summary>
    public Fraction this[int form] => values[form];

    /// <summary>The polyhedron, or null if it is empty.</summary>
    public static Polyhedron? Of(IReadOnlyList<(Affine Form, Interval Interval)> forms)
    {
        Symbol[] symbols = [.. forms.SelectMany(entry => entry.Form.Terms.Keys).Distinct()];
        return new Polyhedron(
            [.. forms.Select(entry => entry.Interval), .. symbols.Select(_ => Interval.Everything)],
            [.. forms.Select(entry => entry.Form.Constant), .. symbols.Select(_ => Fraction.Zero)],
            [.. Enumerable.Range(0, forms.Count)],
            [.. Enumerable.Range(forms.Count, symbols.Length)],
            [.. forms.Select(entry => Array.ConvertAll(symbols, s => entry.Form.Terms.GetValueOrDefault(s, Fraction.Zero)))])
            .FindPoint();
    }

    /// <summary>The part where a form lies in a subinterval of its own, or null if there is none.</summary>
    public Polyhedron? Where(int form, Interval narrower)
    {
        Polyhedron part = new([.. intervals], [.. values], [.. basic], [.. nonBasic], [.. rates]);
        part.intervals[form] = narrower;
        if (Array.IndexOf(nonBasic, form) is >= 0 and int column)
        {
            part.Move(column, narrower.Clamp(values[form]) - values[form]);
        }

        return part.FindPoint();
    }

    /// <summary>The least value of a form whose interval is everything; minus infinity if there is none.</summary>
    public Fraction Minimize(int form)
    {
        int objective = Array.IndexOf(basic, form);
        while (Entering(objective, direction: -1) is >= 0 and int column)
        {
            var (row, step) = LongestStep(column, -rates[objective][column].Numerator.Sign);
            if (step.IsInfinity)
            {
                return Fraction.NegativeInfinity;
            }

            Move(column, step);
            if (row >= 0)
            {
                Pivot(row, column);
            }
        }

        return values[form];
    }

    /// <summary>The dimension of the space that the equations leave, those being the forms confined to one value.</summary>
    public int Freedom()
    {
        for (int row = 0; row < basic.Length; row++)
        {
            for (int column = 0; column < nonBasic.Length && intervals[basic[row]].IsPoint; column++)
            {
                if (!rates[row][column].IsZero && !intervals[nonBasic[column]].IsPoint)
                {
                    Pivot(row, column);
                }
            }
        }

        return nonBasic.Count(form => !intervals[form].IsPoint);
    }

    private Polyhedron? FindPoint()
    {
        while (Violated() is >= 0 and int row)
        {
            Fraction shortfall = intervals[basic[row]].Clamp(values[basic[row]]) - values[basic[row]];
            int column = Entering(row, shortfall.Numerator.Sign);
            if (column < 0)
            {
                return null;
            }

            Move(column, shortfall / rates[row][column]);
            Pivot(row, column);
        }

        return this;
    }

    private int Violated() =>
        Lowest(basic, row => intervals[basic[row]].Clamp(values[basic[row]]) != values[basic[row]]);

    // The column that has room to move a row in the given direction, or -1.
    private int Entering(int row, int direction) => Lowest(nonBasic, column =>
        rates[row][column].Numerator.Sign is not 0 and int sign
        && values[nonBasic[column]] != intervals[nonBasic[column]].End(sign * direction));

    // How far a column can move, and the row that stops it; -1 where its own interval does.
    private (int Row, Fraction Step) LongestStep(int column, int direction)
    {
        var (blocker, length) = (-1, Room(nonBasic[column], direction));
        for (int row = 0; row < basic.Length; row++)
        {
            Fraction rate = rates[row][column];
            Fraction limit = rate.IsZero
                ? Fraction.PositiveInfinity
                : Room(basic[row], direction * rate.Numerator.Sign) / rate.Abs();
            if (limit < length || (limit == length && blocker >= 0 && basic[row] < basic[blocker]))
            {
                (blocker, length) = (row, limit);
            }
        }

        return (blocker, direction * length);
    }

    private Fraction Room(int form, int direction) => (intervals[form].End(direction) - values[form]).Abs();

    private void Move(int column, Fraction step)
    {
        values[nonBasic[column]] += step;
        for (int row = 0; row < basic.Length && !step.IsZero; row++)
        {
            if (!rates[row][column].IsZero)
            {
                values[basic[row]] += rates[row][column] * step;
            }
        }
    }

    private void Pivot(int pivotRow, int column)
    {
        Fraction inverse = rates[pivotRow][column].Reciprocal();
        Fraction[] solved = Array.ConvertAll(rates[pivotRow], rate => rate.IsZero ? rate : -rate * inverse);
        solved[column] = inverse;
        for (int row = 0; row < basic.Length; row++)
        {
            if (row != pivotRow && !rates[row][column].IsZero)
            {
                rates[row] = Substitute(rates[row], column, solved);
            }
        }

        rates[pivotRow] = solved;
        (basic[pivotRow], nonBasic[column]) = (nonBasic[column], basic[pivotRow]);
    }

    private static Fraction[] Substitute(Fraction[] row, int column, Fraction[] solved)
    {
        Fraction[] result = [.. row];
        result[column] = Fraction.Zero;
        for (int k = 0; k < result.Length; k++)
        {
            if (!solved[k].IsZero)
            {
                result[k] += row[column] * solved[k];
            }
        }

        return result;
    }

    // The place, among those that qualify, of the form with the lowest number; -1 if none does.
    private static int Lowest(int[] forms, Func<int, bool> qualifies)
    {
        int lowest = -1;
        for (int place = 0; place < forms.Length; place++)
        {
            if ((lowest < 0 || forms[place] < forms[lowest]) && qualifies(place))
            {
                lowest = place;
            }
        }

        return lowest;
    }
}
