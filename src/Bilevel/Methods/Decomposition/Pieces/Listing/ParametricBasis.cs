using Bilevel.Lp;

namespace Bilevel.Methods;

/// <summary>
/// The optimal basis of a <see cref="ParametricFollower"/>. While it stays, the reply is an affine function of the spot, and is
/// optimal wherever it is within its bounds (Gal and Nedoma 1972).
/// </summary>
/// <param name="lp">The follower's program.</param>
/// <param name="parameters">The leader's columns in it, which are fixed.</param>
/// <param name="widths">By parameter: its range.</param>
internal sealed class ParametricBasis(CheckedLp lp, (int Variable, int Axis)[] parameters, double[] widths)
{
    // Errors in the rates along different axes are unlikely to cancel here.
    private static readonly Spot Probe = new(0.31, 0.57, 0.83);

    private readonly LinearProgram program = lp.Program;
    private readonly int[] columns = Array.ConvertAll(parameters, own => own.Variable);
    private readonly double[] scratch = Kernel.NewVector(lp.Program.Size);

    // By variable: the reply at the spot zero, and its rate along each axis.
    private readonly double[] origin = Kernel.NewVector(lp.Program.Size);
    private readonly double[][] rates =
        [.. Enumerable.Range(0, Spot.MostDimensions).Select(_ => Kernel.NewVector(lp.Program.Size))];

    /// <summary>Takes the basis of the last solve. False if the engine cannot tell it, or what it tells misses a row.</summary>
    public bool Read(Spot spot)
    {
        Array.ForEach(rates, Array.Clear);
        foreach (var ((variable, axis), width) in parameters.Zip(widths))
        {
            if (!lp.GetRates(variable, scratch))
            {
                return false;
            }

            Kernel.Add(rates[axis], width, scratch);
        }

        Move(lp.Values, -1 * spot, origin);
        Move(origin, Probe, scratch);
        for (int row = 0; row < program.Rows; row++)
        {
            if (!(Math.Abs(program.Matrix.Activity(row, scratch) - scratch[program.Columns + row]) <= Tolerance.Primal))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>Functions that are all at least zero only where the reply is feasible and complementary to the duals.</summary>
    /// <param name="least">A reduced cost above this holds its variable on a bound.</param>
    public Affine[] Limits(double least)
    {
        List<Affine> limits = [];
        var (reduced, x, y, z) = (lp.Proof.Reduced, rates[0], rates[1], rates[2]);
        for (int variable = 0; variable < program.Size; variable++)
        {
            double lower = reduced[variable] < -least ? program.Upper[variable] : program.Lower[variable];
            double upper = reduced[variable] > least ? program.Lower[variable] : program.Upper[variable];
            double middle = origin[variable] + ((x[variable] + y[variable] + z[variable]) / 2);
            double reach = ((Math.Abs(x[variable]) + Math.Abs(y[variable]) + Math.Abs(z[variable])) / 2) - Tolerance.Primal;
            if (middle - reach < lower && !columns.Contains(variable))
            {
                limits.Add(Widened(ValueOf(variable) + -lower));
            }

            if (middle + reach > upper && !columns.Contains(variable))
            {
                limits.Add(Widened((-1 * ValueOf(variable)) + upper));
            }
        }

        return [.. limits];
    }

    /// <summary>A linear form of the reply.</summary>
    public Affine ValueOf(Entry[] form)
    {
        Affine sum = default;
        foreach (Entry entry in form)
        {
            sum += entry.Value * ValueOf(entry.Column);
        }

        return sum;
    }

    // By what a solve allows the reply, and by part of what a cell allows the spot.
    private static Affine Widened(Affine limit) => limit + (Tolerance.Primal + (Tolerance.CellMargin / 4 * limit.Slope.Length));

    private Affine ValueOf(int variable) =>
        new(origin[variable], new(rates[0][variable], rates[1][variable], rates[2][variable]));

    private void Move(double[] from, Spot way, double[] to)
    {
        from.CopyTo(to, 0);
        for (int axis = 0; axis < rates.Length; axis++)
        {
            Kernel.Add(to, way[axis], rates[axis]);
        }
    }
}
