namespace Bilevel.Lp;

/// <summary>The units of a scaled program, and the sizes in it that rounding errors have to be measured against.</summary>
internal sealed class Scales
{
    /// <param name="program">The program, already in these units and with no choice made.</param>
    /// <param name="units">By variable: original value = unit * scaled value.</param>
    /// <param name="isNoisy">Whether its matrix has noise among its <see cref="SmallEntries"/>.</param>
    public Scales(LinearProgram program, double[] units, bool isNoisy = false)
    {
        IsNoisy = isNoisy;
        (Units, Reach, TiesOfRay) = (units, Kernel.NewVector(program.Size), Kernel.NewVector(program.Size));
        for (int variable = 0; variable < program.Size; variable++)
        {
            double range = program.Upper[variable] - program.Lower[variable];
            Reach[variable] = range * units[variable] <= Tolerance.ShortRange ? range : Math.Min(range, Tolerance.Reach);
            TiesOfRay[variable] = Reach[variable] < range ? Tolerance.FarTie : Tolerance.Tie;
            foreach (double bound in (ReadOnlySpan<double>)[program.Lower[variable], program.Upper[variable]])
            {
                bool counts = Math.Abs(bound) * units[variable] > SmallEntries.NoiseLevel(isNoisy);
                SmallestBound = counts ? Math.Min(SmallestBound, Math.Abs(bound)) : SmallestBound;
            }
        }
    }

    /// <summary>By variable: original value = unit * scaled value.</summary>
    public double[] Units { get; }

    /// <summary>Whether the matrix has noise among its <see cref="SmallEntries"/>.</summary>
    public bool IsNoisy { get; }

    /// <summary>In the model's units: the size up to which a leader's weight is taken for a sum of that noise.</summary>
    public double WeightNoise => IsNoisy ? Tolerance.ComputedNoise : 0;

    /// <summary>By variable: how far it is taken to move when a reduced cost that counts as zero is charged for.</summary>
    public double[] Reach { get; }

    /// <summary>By variable: the share of its terms up to which its entry in a Farkas ray counts as zero.</summary>
    public double[] TiesOfRay { get; }

    /// <summary>The least size of a bound that is not zero, or 1 if that is less.</summary>
    public double SmallestBound { get; } = 1;

    /// <summary>Original objective = unit * scaled objective.</summary>
    public double CostUnit { get; private set; } = 1;

    /// <summary>The least size of a cost that is not zero, among the variables that can move beyond their reach.</summary>
    public double SmallestFarCost { get; private set; } = double.PositiveInfinity;

    /// <summary>The same units for the program with other bounds, and no note of its costs.</summary>
    public Scales For(LinearProgram program) => new(program, Units, IsNoisy);

    /// <summary>Takes note of the program's costs, once they are in this unit.</summary>
    public void NoteCosts(LinearProgram program, double unit)
    {
        CostUnit = unit;
        for (int variable = 0; variable < program.Size; variable++)
        {
            double cost = Math.Abs(program.Cost[variable]);
            bool counts = cost * unit / Units[variable] > SmallEntries.NoiseLevel(IsNoisy)
                && program.Upper[variable] - program.Lower[variable] > Reach[variable];
            SmallestFarCost = counts ? Math.Min(SmallestFarCost, cost) : SmallestFarCost;
        }
    }
}
