using Bilevel.Lp;
using Bilevel.Modeling;

namespace Bilevel.Reformulation;

/// <summary>
/// The least of a convex objective on the piece of a KKT point: its integers, one side of each pair, and the optimal face of
/// each integer follower.
/// <para>
/// Around the present value of each square's argument lie a few stretches of one length, which cost the slopes of the secants.
/// Once the linear program's optimum is within them they shrink tenfold. They end on short decimals, so an optimum such as 2.5
/// is found exactly. Where both sides of a pair hold, the one that is kept changes if the objective gains by leaving it.
/// Beside a near tie that may lead to a piece that is empty by next to nothing, so the last one is checked.
/// </para>
/// </summary>
internal sealed class PieceOptimum : IDisposable
{
    private const int EachWay = 3, Digits = 7, MostSolves = 200, MostSwaps = 2, MostPower = 13;

    private readonly KktSystem kkt;
    private readonly Square[] squares;
    private readonly LinearProgram whole, program;
    private readonly CheckedLp lp;
    private readonly double[] units;
    private readonly int[] places;

    // By pair: whether its primal side is the one that is kept, and how often that has changed.
    private readonly bool[] keepsPrimal;
    private readonly int[] swaps;

    private PieceOptimum(KktSystem kkt, List<Quantity> quantities, Square[] squares, Point point, Deadline deadline)
    {
        (this.kkt, this.squares, swaps) = (kkt, squares, new int[kkt.Pairs.Count]);
        foreach (Square square in squares)
        {
            int first = quantities.Count;
            quantities.AddRange(Enumerable.Repeat(new Quantity(Role.Product, 0, 0, double.PositiveInfinity), 2 * EachWay));
            quantities.Add(new(Role.Product, 0, 0, 0,
                [.. square.Form.Entries, .. Enumerable.Range(first, 2 * EachWay).Select(column => new Entry(column, -1))]));
        }

        (whole, int[] members) = Block.Unsplit(quantities, kkt.Objective, deadline);
        units = Scaling.Apply(whole, deadline);
        Scaling.NormaliseCosts(whole);
        program = whole.Copy();
        (lp, places) = (new(program, new(deadline)), new int[members.Length]);
        for (int variable = 0; variable < members.Length; variable++)
        {
            places[members[variable]] = variable;
        }

        keepsPrimal = [.. kkt.Pairs.Select(pair => !kkt.IsOff(pair.Primal, point.Values, Tolerance.Verified))];
    }

    /// <summary>A point of the system near the best of the piece, or null.</summary>
    public static Point? Near(KktSystem kkt, Square[] squares, Point point, Deadline deadline)
    {
        List<Quantity> quantities = WithIntegersHeld(kkt, point, deadline);
        using var piece = new PieceOptimum(kkt, [.. quantities], squares, point, deadline);
        if (piece.Descend(point.Values) is not var (best, sides))
        {
            return null;
        }

        Array.ForEach(sides, side => Hold(quantities, side));
        return Block.HaveNoPoint(quantities, new(deadline)) ? null : best;
    }

    public void Dispose() => lp.Dispose();

    private static List<Quantity> WithIntegersHeld(KktSystem kkt, Point point, Deadline deadline)
    {
        List<Quantity> quantities = [.. kkt.Quantities.Select((quantity, index) => quantity.IsInteger
            ? quantity.Within(Math.Round(point.Values[index]), Math.Round(point.Values[index]))
            : quantity)];
        foreach (IntegerFollower follower in kkt.IntegerFollowers.Where(one => one.ContinuousLink is null))
        {
            using var solver = new ReplySolver(follower.Level, new(deadline));
            Array.ForEach(solver.OptimalFace(point.Values) ?? [], side => Hold(quantities, side));
        }

        return quantities;
    }

    private static void Hold(List<Quantity> quantities, Side side) =>
        quantities[side.Quantity] = quantities[side.Quantity].Within(side.Exact, side.Exact);

    // The last point, and the sides of its piece.
    private (Point Point, Side[] Sides)? Descend(double[] start)
    {
        double[] at = Array.ConvertAll(squares, square => square.Form.Sum(start));
        double largest = at.Max(Math.Abs);
        int power = largest > 0 ? (int)Math.Floor(Math.Log10(largest)) : 0, finest = power - Digits, moves = 0;
        (Point, Side[])? best = null;
        for (int solves = 0; solves < MostSolves && power >= finest; solves++)
        {
            if (power > MostPower)
            {
                return null;
            }

            double step = Math.Pow(10, power);
            double[] from = Array.ConvertAll(at, value => Math.Round(value / step) - EachWay);
            Side[] sides = [.. kkt.Pairs.Zip(keepsPrimal, (pair, isPrimal) => isPrimal ? pair.Primal : pair.Dual)];
            Load(sides, from, power);
            if (lp.Solve(needsBound: false) != LpStatus.Optimal)
            {
                break;
            }

            double[] values = [.. new Vertex(whole, lp).Values.Take(places.Length).Zip(units, (value, unit) => value * unit)];
            Point point = kkt.ToPoint(Array.ConvertAll(places, variable => values[variable] + 0.0));
            best = (point, sides);
            at = Array.ConvertAll(squares, square => square.Form.Sum(point.Values));
            bool isAtEdge = at.Zip(from).Any(one => Math.Abs((one.First / step) - one.Second - EachWay) > EachWay - 0.01);
            moves = isAtEdge ? moves + 1 : 0;

            // Far from the optimum the stretches grow instead.
            power += ChangeSides() ? 0 : !isAtEdge ? -1 : moves % 4 == 0 ? 1 : 0;
        }

        return best;
    }

    private void Load(Side[] sides, double[] from, int power)
    {
        whole.CopyTo(program);
        Array.ForEach(sides, Hold);
        double step = Math.Pow(10, power);
        for (int k = 0; k < squares.Length; k++)
        {
            int first = kkt.Quantities.Count + (k * ((2 * EachWay) + 1));
            Hold(new(first + (2 * EachWay),
                (power < 0 ? from[k] / Math.Pow(10, -power) : from[k] * step) - squares[k].Form.Constant.Value));
            for (int stretch = 0; stretch < 2 * EachWay; stretch++)
            {
                int column = places[first + stretch];
                program.Upper[column] = step / units[column];
                program.Cost[column] =
                    squares[k].Weight.Value * step * ((2 * (from[k] + stretch)) + 1) * units[column] / whole.Scales.CostUnit;
            }
        }

        void Hold(Side side) => program.Lower[places[side.Quantity]] = program.Upper[places[side.Quantity]] =
            side.Value / units[places[side.Quantity]];
    }

    // True if a side was given up for the other.
    private bool ChangeSides()
    {
        _ = lp.BoundSoFar();
        bool hasChanged = false;
        foreach (var (index, pair) in kkt.Pairs.Index().Where(one => one.Item.Follower >= 0))
        {
            var (kept, other) = keepsPrimal[index] ? (pair.Primal, pair.Dual) : (pair.Dual, pair.Primal);
            var (own, spare) = (places[kept.Quantity], places[other.Quantity]);
            double way = kept.Value == kkt.Quantities[kept.Quantity].Lower ? 1 : -1;
            if (way * lp.Proof.Reduced[own] < -Tolerance.Negligible
                && Math.Abs(lp.Values[spare] - (other.Value / units[spare])) <= Tolerance.Primal && swaps[index]++ < MostSwaps)
            {
                (keepsPrimal[index], hasChanged) = (!keepsPrimal[index], true);
            }
        }

        return hasChanged;
    }
}
