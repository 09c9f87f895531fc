namespace Bilevel.Lp;

/// <summary>
/// One step of the dual simplex method on an <see cref="EnvelopeBasis"/>. The multiplier of a violated row rises from zero, those
/// of the working rows and keys change in proportion, and the first to reach zero leaves. Among near ties the largest rate wins
/// (Harris 1973).
/// </summary>
internal sealed class EnvelopePivot(EnvelopeProgram program)
{
    // By member, for those with a working row or the entering one: the key's multiplier and rate, and a working row of sign 1.
    private readonly (double Multiplier, double Rate, int Heir)[] keys = new (double, double, int)[program.Members.Length];
    private readonly bool[] isInvolved = new bool[program.Members.Length];
    private readonly List<int> involved = [];
    private readonly double tolerance = Tolerance.Zero * program.CostScale;

    // A working row, or the complement of a member whose key leaves.
    private int leaving;

    /// <summary>By working row: how fast its multiplier falls.</summary>
    public double[] Rates { get; } = Kernel.NewVector(program.Columns.Length);

    /// <summary>Finds how far the row's multiplier can rise, which may be without end.</summary>
    public double Plan(EnvelopeBasis basis, in EnvelopeRow row)
    {
        basis.Express(row, Rates);
        involved.ForEach(member => isInvolved[member] = false);
        involved.Clear();
        double[] multipliers = basis.Multipliers, rates = Rates;
        double limit = double.PositiveInfinity;
        Involve(row, multiplier: 0, rate: -1, heir: -1);
        for (int place = 0; place < basis.Rows.Length; place++)
        {
            Involve(basis.Rows[place], multipliers[place], rates[place], basis.Rows[place].Sign > 0 ? place : -1);
            Limit(multipliers[place], rates[place]);
        }

        foreach (int member in involved)
        {
            // A key with no successor falls only with a fixed piece's multiplier, which reaches zero no later.
            ref var key = ref keys[member];
            key.Rate = key.Heir >= 0 || (row.Member == member && row.Sign > 0) ? key.Rate : 0;
            Limit(key.Multiplier, key.Rate);
        }

        double step = double.PositiveInfinity, largest = Tolerance.Pivot;
        for (int place = 0; place < basis.Rows.Length; place++)
        {
            Consider(place, multipliers[place], rates[place]);
        }

        foreach (int member in involved)
        {
            Consider(~member, keys[member].Multiplier, keys[member].Rate);
        }

        return step;

        void Limit(double multiplier, double rate)
        {
            if (rate > Tolerance.Pivot && multiplier + tolerance < limit * rate)
            {
                limit = (Math.Max(0, multiplier) + tolerance) / rate;
            }
        }

        void Consider(int candidate, double multiplier, double rate)
        {
            if (rate > largest && multiplier <= limit * rate)
            {
                (leaving, largest, step) = (candidate, rate, Math.Max(0, multiplier / rate));
            }
        }
    }

    /// <summary>Takes the finite step that was just planned.</summary>
    public void Take(EnvelopeBasis basis, in EnvelopeRow row, double slack, double step)
    {
        double[] multipliers = basis.Multipliers;
        for (int place = 0; place < basis.Rows.Length; place++)
        {
            double multiplier = multipliers[place] - (step * Rates[place]);
            multipliers[place] = multiplier > tolerance ? multiplier : 0;
        }

        basis.Value -= step * slack;
        if (leaving < 0 && keys[~leaving].Heir < 0)
        {
            ReplaceKey(basis, row, slack);
            return;
        }

        if (leaving < 0)
        {
            var (_, rate, heir) = keys[~leaving];
            basis.SwapWithKey(heir);
            (Rates[heir], leaving) = (rate, heir);
        }

        basis.Exchange(leaving, row, Rates, slack);
        multipliers[leaving] = step;
    }

    // The columns stay, unless the member's fixed piece is a working row: its slack now includes that of the new key.
    private void ReplaceKey(EnvelopeBasis basis, in EnvelopeRow row, double slack)
    {
        basis.Keys[row.Member] = row.Function;
        for (int place = 0; place < basis.Rows.Length; place++)
        {
            if (basis.Rows[place].Member == row.Member)
            {
                Rates[place]++;
                basis.Exchange(place, basis.Rows[place], Rates, slack);
            }
        }
    }

    private void Involve(in EnvelopeRow row, double multiplier, double rate, int heir)
    {
        if (row.Member < 0)
        {
            return;
        }

        ref var key = ref keys[row.Member];
        if (!isInvolved[row.Member])
        {
            (isInvolved[row.Member], key) = (true, (program.Weights[row.Member], 0, -1));
            involved.Add(row.Member);
        }

        key = (key.Multiplier - (row.Sign * multiplier), key.Rate - (row.Sign * rate), Math.Max(key.Heir, heir));
    }
}
