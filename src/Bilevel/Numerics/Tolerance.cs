namespace Bilevel.Numerics;

/// <summary>Tolerances for a scaled program, whose typical entries, values and costs are near 1.</summary>
internal static class Tolerance
{
    /// <summary>How far a value may pass a bound.</summary>
    public const double Primal = 1e-9;

    /// <summary>How far a reduced cost may have the wrong sign.</summary>
    public const double Dual = 1e-10;

    /// <summary>The smallest entry that is pivoted on.</summary>
    public const double Pivot = 1e-9;

    /// <summary>A basis is singular if its elimination finds no larger pivot.</summary>
    public const double Singular = 1e-11;

    /// <summary>Updated factors are renewed if a pivot's row and column disagree on it by this share.</summary>
    public const double PivotError = 1e-9;

    /// <summary>A tableau entry this small is what rounding left of a zero.</summary>
    public const double Zero = 1e-14;

    /// <summary>The error of a sum of products of rounded data, relative to the sum of the terms' sizes.</summary>
    public const double Rounding = 1e-15;

    /// <summary>A sum this small, relative to the sum of its terms' sizes, counts as zero unless it is settled exactly.</summary>
    public const double Tie = 1e-11;

    /// <summary>The same in a Farkas ray, for a variable that can move beyond its reach: what refinement leaves.</summary>
    public const double FarTie = 4 * Rounding;

    /// <summary>A Farkas ray must hold by this share of its terms. Rows that are all but parallel give thinner margins.</summary>
    public const double ThinMargin = 1e-9;

    /// <summary>A multiplier this small, relative to the largest, is tried as zero. Any multipliers give a true bound.</summary>
    public const double MultiplierNoise = 1e-12;

    /// <summary>A basic variable's entry in a Farkas ray below this is a rounding error, which refinement takes away.</summary>
    public const double Residual = 1e-7;

    /// <summary>A reduced cost that counts as zero must be this small relative to any cost that it could hide.</summary>
    public const double HiddenCost = 1e-3;

    /// <summary>
    /// How far a variable with a long range is taken to move, when a reduced cost that counts as zero is charged.
    /// </summary>
    public const double Reach = 100;

    /// <summary>In the model's units: a range up to this is charged in full, however it was scaled.</summary>
    public const double ShortRange = 1e3;

    /// <summary>
    /// In the model's units: a number this small may be what someone's rounding left of a zero, such as -3e-14.
    /// </summary>
    public const double DataNoise = 1e-12;

    /// <summary>The same for a limit or a cost beside a matrix that has such entries, since it may be a sum of many.</summary>
    public const double ComputedNoise = 1e-9;

    /// <summary>Beside values this many times larger, a bound is too near their rounding errors to be trusted.</summary>
    public const double Dwarfing = 1e10;

    /// <summary>A basic variable this near to a bound, relative to the largest value, may be beyond it in exact terms.</summary>
    public const double Degenerate = 1e-9;

    /// <summary>The relative distance at which two objectives count as the same number.</summary>
    public const double Objective = 1e-9;

    /// <summary>How far a value may be from a whole number, in whole steps.</summary>
    public const double Integer = 1e-8;

    /// <summary>The same in the scaled program, where a step may be huge.</summary>
    public const double IntegerInRows = 1e-6;

    /// <summary>The smallest entry that is pivoted on to reach a given basis, where any pivot may be left out.</summary>
    public const double SafePivot = 1e-7;

    /// <summary>How far costs or bounds are moved to end a stall of the simplex method.</summary>
    public const double Perturbation = 1e-7;

    /// <summary>An entry this small may be dropped by HiGHS, which allows no less.</summary>
    public const double HighsEntry = 1e-12;

    /// <summary>A change this small, in a bound or in whole steps, is no news to a heuristic or to propagation.</summary>
    public const double Negligible = 1e-6;

    /// <summary>The relative error that verification allows the solver's own points.</summary>
    public const double Verified = 1e-7;

    /// <summary>The relative error that is allowed in values from elsewhere, as other solvers allow it themselves.</summary>
    public const double Claimed = 1e-6;

    /// <summary>
    /// The relative error in a floating-point objective that a proof allows for when it picks a bound to prove.
    /// </summary>
    public const double ProvedBound = 1e-8;

    /// <summary>
    /// A value this near to a bound or a whole number, or a sum that cancels this far, is tried as exact in a proof.
    /// </summary>
    public const double NearlyExact = 1e-9;

    /// <summary>In the unit cube of the leader's ranges: a vertex this near to a plane is on it.</summary>
    public const double OnPlane = 1e-11;

    /// <summary>In that cube: how far each cell of a reply is widened, so that it holds the true one.</summary>
    public const double CellMargin = 1e-8;

    /// <summary>In that cube: widening splits a vertex into many, of which those within this distance are kept as one.</summary>
    public const double CellOutline = 2e-7;

    /// <summary>
    /// Relative to those ranges: how far the reply at a cell's vertex may be off the cell's sides, at a tied value.
    /// </summary>
    public const double BlurredVertex = 1e-7;
}
