using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Lanes = System.Runtime.Intrinsics.Vector256<float>;

namespace Bilevel.Lp;

/// <summary>
/// Approaches the optimum of a large LP by products with its matrix alone: the primal-dual hybrid gradient method with Halpern's
/// anchor, reflection and restarts (Lu and Yang 2024). For min c'x with x and Ax in boxes, one step T is
/// <code>
///   x+ = clamp(x - (c - A'y) / w),    y+ = w (clamp(r) - r)  with  r = A(2 x+ - x) - y / w,
/// </code>
/// where w weighs the columns against the multipliers. The k-th step after a restart at z0 takes z = (x, y) to
/// (k (2 T(z) - z) + z0) / (k + 1). It computes in single precision, and only proposes: if the columns are bounded, whatever
/// multipliers it has reached give a <see cref="DualBound"/>. The rows must have no costs.
/// </summary>
internal sealed class HybridGradient
{
    private const int Steps = 100;

    // Arranging the matrix takes as long as so many steps.
    private const int SetUpSteps = 80;

    // It restarts once |T(z) - z| has fallen to the first share, or to the second and rises again, or once the present run has
    // the third share of all steps (Applegate et al. 2021).
    private const double SufficientFall = 0.2;
    private const double NecessaryFall = 0.5;
    private const double LongestRun = 0.36;

    // The norm of the matrix times the step must stay below 1.
    private const float Length = 0.998f;

    // With costs near 1. A far greater weight would blow up the rounding errors of the columns.
    private const double FirstWeight = 10;
    private const double MostWeight = 300;

    private readonly Limits limits;
    private readonly Side primal;
    private readonly Side dual;
    private readonly float[] cost;
    private readonly double costUnit;

    // 2 x+ - x.
    private readonly float[] reflected;
    private double weight = FirstWeight;
    private double firstResidual;
    private double lastResidual = double.PositiveInfinity;
    private int run;

    /// <param name="program">What to solve.</param>
    /// <param name="sizes">By column: how far it typically moves.</param>
    /// <param name="limits">The deadline and the meter.</param>
    /// <param name="earlier">One to go on from, whose program lacks only the last rows.</param>
    public HybridGradient(LinearProgram program, double[] sizes, Limits limits, HybridGradient? earlier = null)
    {
        var (rows, columns) = Arrangement.Of(program.Matrix, sizes);
        this.limits = limits;
        primal = new(columns, new(program.Matrix.Transposed, columns, rows), OfColumns(program.Lower), OfColumns(program.Upper));
        dual = new(rows, new(program.Matrix, rows, columns), OfRows(program.Lower), OfRows(program.Upper));
        double meanSquare = columns.Factors.Select((factor, j) => Math.Pow(program.Cost[j] * factor, 2)).Average();
        costUnit = earlier?.costUnit ?? (meanSquare > 0 ? Math.Sqrt(meanSquare) : 1);
        cost = columns.Arrange(j => program.Cost[j] * columns.Factors[j] / costUnit);
        reflected = new float[cost.Length];
        limits.Meter.Charge(SetUpSteps * StepEffort);
        if (earlier is not null)
        {
            (weight, StepsTaken) = (earlier.weight, earlier.StepsTaken);
            primal.StartFrom(earlier.primal);
            dual.StartFrom(earlier.dual);
        }

        float[] OfColumns(double[] bounds) => columns.Arrange(j => bounds[j] / columns.Factors[j]);

        float[] OfRows(double[] bounds) => rows.Arrange(i => bounds[program.Columns + i] * rows.Factors[i]);
    }

    public long StepsTaken { get; private set; }

    private long StepEffort => primal.Lines.Entries + dual.Lines.Entries;

    /// <summary>Goes on from the first so many columns and multipliers, and from zero in the others.</summary>
    public void StartAt(double[] x, double[] y)
    {
        primal.StartAt(x, 1);
        dual.StartAt(y, costUnit);
    }

    /// <summary>Takes a hundred steps, and fills in the columns and the multipliers that they end at.</summary>
    /// <exception cref="OperationCanceledException">The deadline has passed.</exception>
    public void Advance(double[] x, double[] y)
    {
        double residual = 0;
        for (int step = 1; step <= Steps; step++)
        {
            limits.Deadline.ThrowIfPassed();
            run++;
            double ofColumns = MoveColumns(isLast: step == Steps), ofMultipliers = MoveMultipliers(isLast: step == Steps);
            residual = Math.Sqrt((weight * ofColumns) + (ofMultipliers / weight));
            firstResidual = run == 1 ? residual : firstResidual;
        }

        StepsTaken += Steps;
        limits.Meter.Charge(Steps * StepEffort);
        primal.Arrangement.Restore(primal.Stepped, x, 1);
        dual.Arrangement.Restore(dual.Stepped, y, costUnit);
        bool restarts = residual <= SufficientFall * firstResidual || run >= LongestRun * StepsTaken
            || (residual <= NecessaryFall * firstResidual && residual > lastResidual);
        lastResidual = restarts ? double.PositiveInfinity : residual;
        if (restarts)
        {
            // The weight moves halfway to the one at which both sides would have gone equally far.
            double ratio = dual.Restart() / primal.Restart();
            (weight, run) = (double.IsNormal(ratio) ? Math.Min(Math.Sqrt(weight * ratio), MostWeight) : weight, 0);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Lanes Load(float[] vector, int place) => Vector256.LoadUnsafe(ref vector.At(place));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Lanes Clamp(Lanes lanes, Side side, int place) =>
        Vector256.MinNative(Vector256.MaxNative(lanes, Load(side.Lower, place)), Load(side.Upper, place));

    // Each of the two returns the squared length of its part of T(z) - z.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double MoveColumns(bool isLast)
    {
        var (length, kept, squares) = (Lanes.One * (float)(Length / weight), run / (run + 1f), Lanes.Zero);
        for (int place = 0; place < cost.Length; place += RoundedRows.Width)
        {
            Lanes x = Load(primal.Values, place);
            Lanes next = Clamp(x - (length * (Load(cost, place) - primal.Lines.Times(place, dual.Values))), primal, place);
            ((2 * next) - x).StoreUnsafe(ref reflected.At(place));
            squares += primal.Move(place, x, next, kept, isLast);
        }

        return Vector256.Sum(squares);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double MoveMultipliers(bool isLast)
    {
        var (length, kept, squares) = (Lanes.One * (float)(Length * weight), run / (run + 1f), Lanes.Zero);
        Lanes inverse = Lanes.One / length;
        for (int place = 0; place < dual.Values.Length; place += RoundedRows.Width)
        {
            Lanes y = Load(dual.Values, place), r = dual.Lines.Times(place, reflected) - (y * inverse);
            squares += dual.Move(place, y, length * (Clamp(r, dual, place) - r), kept, isLast);
        }

        return Vector256.Sum(squares);
    }

    // The columns with their values, or the rows with their multipliers.
    private sealed record Side(Arrangement Arrangement, RoundedRows Lines, float[] Lower, float[] Upper)
    {
        private readonly float[] anchor = new float[Lower.Length];

        public float[] Values { get; } = new float[Lower.Length];

        // T(z), as of the last step of an advance.
        public float[] Stepped { get; } = new float[Lower.Length];

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Lanes Move(int place, Lanes value, Lanes next, float kept, bool isLast)
        {
            Lanes start = Load(anchor, place), change = next - value;
            (start + ((next + change - start) * kept)).StoreUnsafe(ref Values.At(place));
            if (isLast)
            {
                next.StoreUnsafe(ref Stepped.At(place));
            }

            return change * change;
        }

        public void StartFrom(Side earlier)
        {
            double[] values = new double[Arrangement.Factors.Length];
            earlier.Arrangement.Restore(earlier.Stepped, values, 1);
            StartAt(values, 1);
        }

        public void StartAt(double[] values, double unit)
        {
            Arrangement.Arrange(line => line < values.Length ? values[line] / (unit * Arrangement.Factors[line]) : 0)
                .CopyTo(Stepped, 0);
            Restart();
        }

        // Returns the distance from the last restart.
        public double Restart()
        {
            double squares = 0;
            for (int place = 0; place < anchor.Length; place++)
            {
                squares += (Stepped[place] - anchor[place]) * (Stepped[place] - anchor[place]);
                Values[place] = anchor[place] = Stepped[place];
            }

            return Math.Sqrt(squares);
        }
    }
}
