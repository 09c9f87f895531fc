namespace Bilevel.Lp;

/// <summary>
/// A dual feasible basis of an <see cref="EnvelopeProgram"/>, whose size does not grow with the members (Dantzig and Van Slyke
/// 1967). Each member has one tight piece, its key, that stands in for its value u. What is left are n working rows in the n
/// columns. A working row's slack is s_i = function - key, and the inverse holds dx/ds. The multiplier of a key is the
/// member's weight less the multipliers of its working rows.
/// </summary>
internal sealed class EnvelopeBasis
{
    // In the domain's scale: where a column without a bound starts if its cost drives it there. No proof rests on that.
    private const double Far = 1e4;

    private readonly EnvelopeProgram program;
    private readonly int width;
    private readonly double[] inverse;

    public EnvelopeBasis(EnvelopeProgram program)
    {
        int count = program.Columns.Length;
        (this.program, width) = (program, Kernel.Padded(count));
        (inverse, Multipliers, X) = (new double[count * width], new double[width], new double[program.Cost.Length]);
        (Rows, Keys) = (new EnvelopeRow[count], new AffineFunction[program.Members.Length]);
    }

    /// <summary>By column of the domain.</summary>
    public double[] X { get; }

    public EnvelopeProgram Program => program;

    public EnvelopeRow[] Rows { get; }

    public double[] Multipliers { get; }

    public AffineFunction[] Keys { get; }

    /// <summary>The objective, which is a bound but for rounding.</summary>
    public double Value { get; set; }

    /// <summary>The pivots since the inverse was computed.</summary>
    public int Age { get; private set; }

    public long Bytes => 200 + (8L * (inverse.Length + X.Length + Keys.Length + (3 * width)));

    /// <summary>Takes each member's first piece as its key, and puts each column on the bound that its cost asks for.</summary>
    public void Start()
    {
        for (int member = 0; member < Keys.Length; member++)
        {
            Keys[member] = program.Members[member].FirstPiece;
        }

        double[] costs = ReducedCosts();
        Polyhedron domain = program.Domain;
        foreach (var (place, column) in program.Columns.Index())
        {
            double lower = domain.Lower[column], upper = domain.Upper[column], far = Far * domain.Scale;
            bool isLower = costs[column] > 0 || (costs[column] == 0 && !(double.IsFinite(upper) && double.IsInfinity(lower)));
            double bound = isLower ? lower : upper;
            bound = double.IsFinite(bound) ? bound : isLower ? Math.Min(upper, 0) - far : Math.Max(lower, 0) + far;
            Rows[place] = EnvelopeRow.Bound(column, bound, isLower);
        }

        Refactorise();
    }

    public void CopyFrom(EnvelopeBasis other)
    {
        other.inverse.AsSpan().CopyTo(inverse);
        other.X.AsSpan().CopyTo(X);
        other.Multipliers.AsSpan().CopyTo(Multipliers);
        other.Rows.AsSpan().CopyTo(Rows);
        Array.Copy(other.Keys, Keys, Keys.Length);
        (Value, Age) = (other.Value, other.Age);
    }

    public double SlackOf(in EnvelopeRow row) =>
        row.Member < 0 ? row.Function.At(X) : row.Function.At(X) - Keys[row.Member].At(X);

    /// <summary>The derivatives of a row's slack by those of the working rows.</summary>
    public void Express(in EnvelopeRow row, double[] rates)
    {
        Array.Clear(rates);
        Add(row.Function, 1);
        if (row.Member >= 0)
        {
            Add(Keys[row.Member], -1);
        }

        void Add(AffineFunction function, int sign)
        {
            for (int k = 0; k < function.Columns.Length; k++)
            {
                Kernel.Add(rates, sign * function.Slopes[k], inverse.AsSpan(program.Places[function.Columns[k]] * width, width));
            }
        }
    }

    /// <summary>
    /// Makes a row, with its rates and its slack, a working row in place of another. The multipliers stay as they are.
    /// </summary>
    public void Exchange(int leaving, in EnvelopeRow row, double[] rates, double slack)
    {
        double reciprocal = 1 / rates[leaving];
        for (int place = 0; place < Rows.Length; place++)
        {
            Span<double> line = inverse.AsSpan(place * width, width);
            double factor = line[leaving] * reciprocal;
            if (Math.Abs(factor) > Tolerance.Zero)
            {
                Kernel.Add(line, -factor, rates);
                X[program.Columns[place]] -= factor * slack;
            }

            line[leaving] = factor;
        }

        Rows[leaving] = row;
        Age++;
    }

    /// <summary>Lets a working row and its member's key change places. The multipliers stay as they are.</summary>
    public void SwapWithKey(int working)
    {
        int member = Rows[working].Member;
        for (int start = working; start < inverse.Length; start += width)
        {
            inverse[start] = -inverse[start];
        }

        for (int other = 0; other < Rows.Length; other++)
        {
            for (int start = 0; other != working && Rows[other].Member == member && start < inverse.Length; start += width)
            {
                inverse[start + working] -= inverse[start + other];
            }
        }

        (Keys[member], Rows[working]) = (Rows[working].Function, new(Keys[member], member));
    }

    /// <summary>Computes everything again from the rows and keys, or starts anew if they have become singular.</summary>
    public void Refactorise()
    {
        EnvelopeRow[] rows = [.. Rows];
        Array.Clear(inverse);
        Array.Clear(X);
        Array.Clear(Rows);
        for (int place = 0; place < rows.Length; place++)
        {
            inverse[(place * width) + place] = 1;
        }

        double[] rates = new double[width];
        foreach (EnvelopeRow row in rows)
        {
            Express(row, rates);
            var (best, largest) = (-1, Tolerance.Singular);
            for (int place = 0; place < rows.Length; place++)
            {
                double size = Rows[place].Function is null ? Math.Abs(rates[place]) : 0;
                (best, largest) = size > largest ? (place, size) : (best, largest);
            }

            if (best < 0)
            {
                Start();
                return;
            }

            Exchange(best, row, rates, SlackOf(row));
        }

        Reprice();
    }

    private void Reprice()
    {
        double[] costs = ReducedCosts();
        Array.Clear(Multipliers);
        (Value, Age) = (0, 0);
        foreach (var (place, column) in program.Columns.Index())
        {
            Kernel.Add(Multipliers, costs[column], inverse.AsSpan(place * width, width));
            Value += costs[column] * X[column];
        }

        for (int place = 0; place < Rows.Length; place++)
        {
            Multipliers[place] = Math.Max(0, Multipliers[place]);
        }

        for (int member = 0; member < Keys.Length; member++)
        {
            Value -= program.Weights[member] * Keys[member].Constant;
        }
    }

    private double[] ReducedCosts()
    {
        double[] costs = [.. program.Cost];
        for (int member = 0; member < Keys.Length; member++)
        {
            Keys[member].AddTo(costs, -program.Weights[member]);
        }

        return costs;
    }
}
