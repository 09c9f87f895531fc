using System.Runtime.Intrinsics;
using Bilevel.Lp;

namespace Bilevel.Methods;

/// <summary>
/// The optimal basis of a <see cref="ParametricFollower"/>. While it stays, the reply is an affine function of the spot, and is
/// optimal wherever it is within its bounds (Gal and Nedoma 1972).
/// </summary>
/// <param name="lp">The follower's program.</param>
/// <param name="parameters">The leader's columns in it, which are fixed.</param>
/// <param name="widths">By parameter: its range.</param>
/// <param name="allowance">How far a reply may be beyond a bound.</param>
internal sealed class ParametricBasis(CheckedLp lp, (int Variable, int Axis)[] parameters, double[] widths, double allowance)
{
    // Errors in the rates along different axes are unlikely to cancel here.
    private static readonly Spot Probe = new(Vector512.Create(0, 0.31, 0.57, 0.83, 0.43, 0.71, 0.19, 0.97));

    private readonly LinearProgram program = lp.Program;
    private readonly int[] columns = Array.ConvertAll(parameters, own => own.Variable);
    private readonly double[] scratch = Kernel.NewVector(lp.Program.Size);

    // By variable: the reply at the spot zero, and its rate with each parameter.
    private readonly double[] origin = Kernel.NewVector(lp.Program.Size);
    private readonly double[][] rates = Array.ConvertAll(parameters, _ => Kernel.NewVector(lp.Program.Size));

    /// <summary>Takes the basis of the last solve. False if the engine cannot tell it, or what it tells misses a row.</summary>
    public bool Read(Spot spot)
    {
        for (int index = 0; index < rates.Length; index++)
        {
            if (!lp.GetRates(columns[index], scratch))
            {
                return false;
            }

            Array.Clear(rates[index]);
            Kernel.Add(rates[index], widths[index], scratch);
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
        double[] reduced = lp.Proof.Reduced;
        for (int variable = 0; variable < program.Size; variable++)
        {
            double lower = reduced[variable] < -least ? program.Upper[variable] : program.Lower[variable];
            double upper = reduced[variable] > least ? program.Lower[variable] : program.Upper[variable];
            double lowest = origin[variable], highest = lowest;
            foreach (double[] along in rates)
            {
                lowest += double.MinNative(along[variable], 0);
                highest += double.MaxNative(along[variable], 0);
            }

            if (lowest < lower - allowance && !columns.Contains(variable))
            {
                limits.Add(ValueOf(variable) + (allowance - lower));
            }

            if (highest > upper + allowance && !columns.Contains(variable))
            {
                limits.Add((-1 * ValueOf(variable)) + (upper + allowance));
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

    private Affine ValueOf(int variable)
    {
        Spot slope = default;
        for (int index = 0; index < rates.Length; index++)
        {
            slope += Spot.Along(parameters[index].Axis, rates[index][variable]);
        }

        return new(origin[variable], slope);
    }

    private void Move(double[] from, Spot way, double[] to)
    {
        from.CopyTo(to, 0);
        for (int index = 0; index < rates.Length; index++)
        {
            Kernel.Add(to, way[parameters[index].Axis], rates[index]);
        }
    }
}
