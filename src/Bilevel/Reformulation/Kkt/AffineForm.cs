namespace Bilevel.Reformulation;

/// <summary>A constant plus a linear function of the columns.</summary>
internal sealed record AffineForm(Real Constant, Entry[] Entries)
{
    /// <summary>The form's value, for values by column, as floating point adds it up.</summary>
    public double Sum(double[] values)
    {
        double sum = Constant.Value;
        foreach (Entry entry in Entries)
        {
            sum += entry.Value * values[entry.Column];
        }

        return sum;
    }

    /// <summary>The same with care for terms that cancel.</summary>
    public double At(double[] values) => At(values, values);

    /// <summary>The same at a corner of a box. Cancellation costs it no more than a few digits.</summary>
    /// <param name="ofNegative">The values for the terms with a negative coefficient.</param>
    /// <param name="ofPositive">The values for the others.</param>
    public double At(double[] ofNegative, double[] ofPositive)
    {
        const double Cancelled = 1e-3, LargestWhole = 1e15;
        double sum = Constant.Value, size = Math.Abs(sum);
        bool isWhole = double.IsInteger(sum);
        foreach (Entry entry in Entries)
        {
            double term = entry.Value * (entry.Value < 0 ? ofNegative : ofPositive)[entry.Column];
            (sum, size, isWhole) = (sum + term, size + Math.Abs(term), isWhole && double.IsInteger(term));
        }

        bool isBlurred = Math.Abs(sum) < Cancelled * size && !(isWhole && size < LargestWhole);
        return isBlurred ? ExactlyAt(ofNegative, ofPositive).ToDouble() : sum;
    }

    /// <summary>The same without rounding. Each value stands for its shortest decimal.</summary>
    public Rational ExactlyAt(double[] ofNegative, double[] ofPositive)
    {
        Rational sum = Constant.ToRational();
        foreach (Entry entry in Entries)
        {
            sum += entry.Coefficient.ToRational() * Exact.Of((entry.Value < 0 ? ofNegative : ofPositive)[entry.Column]);
        }

        return sum;
    }

    /// <summary>The form times 1 or -1.</summary>
    public AffineForm Times(int sign) =>
        new(Constant.Times(sign), Array.ConvertAll(Entries, entry => new Entry(entry.Column, entry.Coefficient.Times(sign))));
}
