using System.Runtime.CompilerServices;

namespace Bilevel.Lp;

/// <summary>A constant plus slopes times some of the columns.</summary>
internal class AffineFunction(double constant, int[] columns, double[] slopes, double? size = null)
{
    public double Constant { get; } = constant;

    public int[] Columns { get; } = columns;

    public double[] Slopes { get; } = slopes;

    /// <summary>The sum of the sizes of the terms that the constant came from.</summary>
    public double Size { get; } = size ?? Math.Abs(constant);

    /// <summary>A constant plus multiples of some functions, with each column once.</summary>
    public static AffineFunction Sum(double constant, params ReadOnlySpan<(double Factor, AffineFunction Function)> terms)
    {
        SortedList<int, double> sum = [];
        foreach (var (factor, function) in terms)
        {
            constant += factor * function.Constant;
            Array.ForEach(function.Terms(factor), term => sum[term.Column] = sum.GetValueOrDefault(term.Column) + term.Value);
        }

        return new(constant, [.. sum.Keys], [.. sum.Values]);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double At(double[] x)
    {
        var (sum, places, factors) = (Constant, Columns, Slopes);
        for (int k = 0; k < places.Length; k++)
        {
            sum += factors.At(k) * x.At(places[k]);
        }

        return sum;
    }

    /// <summary>This less another function, without the slopes that cancel. Both must have their columns in order.</summary>
    public AffineFunction Minus(AffineFunction other)
    {
        List<int> places = [];
        List<double> factors = [];
        for (int own = 0, theirs = 0; own < Columns.Length || theirs < other.Columns.Length;)
        {
            int column = Math.Min(ColumnAt(this, own), ColumnAt(other, theirs));
            double added = ColumnAt(this, own) == column ? Slopes[own++] : 0;
            double taken = ColumnAt(other, theirs) == column ? other.Slopes[theirs++] : 0;
            if (Math.Abs(added - taken) > Tolerance.Tie * Math.Abs(added))
            {
                places.Add(column);
                factors.Add(added - taken);
            }
        }

        return new(Constant - other.Constant, [.. places], [.. factors], Size + other.Size);

        static int ColumnAt(AffineFunction function, int k) => k < function.Columns.Length ? function.Columns[k] : int.MaxValue;
    }

    public AffineFunction Negated() => Over(-1);

    public AffineFunction Over(double divisor) =>
        new(Constant / divisor, Columns, Array.ConvertAll(Slopes, slope => slope / divisor), Size / Math.Abs(divisor));

    /// <summary>The least and the most that it comes to within a polyhedron's bounds.</summary>
    public (double Least, double Most) RangeIn(Polyhedron domain)
    {
        var (least, most) = (Constant, Constant);
        foreach (var (column, slope) in Columns.Zip(Slopes))
        {
            var (low, high) = (slope * domain.Lower[column], slope * domain.Upper[column]);
            (least, most) = (least + Math.Min(low, high), most + Math.Max(low, high));
        }

        return (least, most);
    }

    /// <summary>The slopes times a factor, as the terms of a row.</summary>
    public (int Column, double Value)[] Terms(double factor) =>
        [.. Columns.Zip(Slopes, (column, slope) => (column, factor * slope))];

    /// <summary>Adds a multiple of the slopes to a vector by column.</summary>
    public void AddTo(double[] sum, double factor)
    {
        for (int k = 0; k < Columns.Length; k++)
        {
            sum[Columns[k]] += factor * Slopes[k];
        }
    }
}
