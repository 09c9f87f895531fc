using Bilevel.Lp;
using Bilevel.Reformulation;

namespace Bilevel.Methods;

/// <summary>
/// The linear program of a <see cref="FollowerView"/>, as a function of a few bounded columns of the leader in its rows. Those
/// are measured from 0 to 1, as in the cube.
/// </summary>
internal sealed class ParametricFollower : IDisposable
{
    // For each variable: the effort of reading positions and a basis.
    private const int ReadEffort = 12;

    // In the program's units, in which a typical bound is 1: the widest ranges, and the longest yardstick.
    private const double WidestRanges = 1e6;
    private const double LongestYardstick = 1e3;

    private readonly LinearProgram root;
    private readonly LinearProgram program;
    private readonly CheckedLp lp;
    private readonly ParametricBasis basis;
    private readonly Meter meter;

    // What a reply's distance from a side is measured in. A vertex's rounding grows with the ranges, but must hide no bound.
    private readonly double yardstick;

    // By quantity of the layout: its variable.
    private readonly Dictionary<int, int> variables;
    private readonly (int Variable, int Axis)[] parameters;

    // By pair of the part: its side in the program.
    private readonly (int Variable, bool IsLower)[] sides;

    /// <param name="view">That of one follower.</param>
    /// <param name="axes">Those of its family.</param>
    /// <param name="limits">For the engine.</param>
    public ParametricFollower(FollowerView view, LeaderAxes axes, Limits limits)
    {
        List<int> members = view.Members;
        Dictionary<int, int> places = members.Index().ToDictionary(member => member.Item, member => member.Index);
        List<Quantity> quantities =
            [.. members.Zip(view.Quantities, (own, stated) => axes.AxisOf(own) < 0 ? stated : axes.SpanOf(own))];
        Entry[] costs = Array.ConvertAll(view.Costs, cost => cost with { Column = places[cost.Column] });
        (root, int[] order) = Block.Unsplit(quantities, new(0, costs), limits.Deadline);
        Scaling.Apply(root, limits.Deadline);
        Scaling.NormaliseCosts(root);
        variables = order.Index().ToDictionary(variable => members[variable.Item], variable => variable.Index);
        parameters = [.. from member in members
                         let axis = axes.AxisOf(member)
                         where axis >= 0
                         select (variables[member], axis)];
        sides = Array.ConvertAll(
            view.Sides, side => (variables[side.Quantity], side.Value == quantities[places[side.Quantity]].Lower));
        program = root.Copy();
        (lp, meter) = (new(program, limits), limits.Meter);
        double[] widths = Array.ConvertAll(parameters, own => root.Upper[own.Variable] - root.Lower[own.Variable]);
        IsDwarfed = widths.Sum() > WidestRanges;
        yardstick = Math.Clamp(widths.Sum(), 1, LongestYardstick);
        basis = new(lp, parameters, widths, allowance: Tolerance.Primal * yardstick);
    }

    /// <summary>Whether the leader's ranges are so wide that the cells which matter might be too thin to find.</summary>
    public bool IsDwarfed { get; }

    /// <summary>The linear programs solved so far.</summary>
    public long Iterations { get; private set; }

    // What the last reply's dual objective may be too high by.
    private double Error => root.Scales.CostUnit * lp.Proof.Error;

    /// <summary>A form in the layout's columns, as one in the program's variables.</summary>
    public Entry[] Scaled(Entry[] form) => Array.ConvertAll(
        form, entry => new Entry(variables[entry.Column], entry.Value * root.Scales.Units[variables[entry.Column]]));

    /// <summary>
    /// Solves the follower at a spot. Returns its dual objective there, which is below its value everywhere; or null.
    /// </summary>
    public Affine? Reply(Spot spot)
    {
        root.CopyTo(program);

        // The borders of cells are where such functions meet, so the allowance for rounding must not shift them.
        return Solve(spot, root.Scales.CostUnit) + Error;
    }

    /// <summary>After a reply at a spot: a cell for its dual solution.</summary>
    /// <param name="value">What the reply has returned.</param>
    /// <param name="spot">Where it was asked for.</param>
    /// <param name="forms">From <see cref="Scaled"/>.</param>
    public Cell CellOf(Affine value, Spot spot, Entry[][] forms)
    {
        meter.Charge(ReadEffort * program.Size);

        // A multiplier that may be a tie counts as zero, which can only add replies.
        double least = Tolerance.Degenerate;
        foreach (double multiplier in lp.Proof.Multipliers)
        {
            least = double.MaxNative(least, Tolerance.Degenerate * Math.Abs(multiplier));
        }

        short[] positions = new short[sides.Length];
        double[] reduced = lp.Proof.Reduced;
        for (int pair = 0; pair < positions.Length; pair++)
        {
            double multiplier = sides[pair].IsLower ? reduced[sides[pair].Variable] : -reduced[sides[pair].Variable];
            positions[pair] = PositionTable.Pack(multiplier > least ? multiplier : -Room(sides[pair]) - Tolerance.Primal);
        }

        return basis.Read(spot)
            ? new(value, Error, positions, basis.Limits(least), Array.ConvertAll(forms, basis.ValueOf))
            : new(value, Error, positions, null, null);
    }

    /// <summary>How far the last reply is from the sides that have positive positions, as a relative error.</summary>
    public double DistanceFrom(short[] positions)
    {
        double distance = 0;
        for (int pair = 0; pair < positions.Length; pair++)
        {
            distance = positions[pair] > 0 ? Math.Max(distance, Room(sides[pair])) : distance;
        }

        return distance / yardstick;
    }

    /// <summary>
    /// What is nowhere above a linear form on the replies that are on the sides with positive positions, and meets its least
    /// value at a spot; null if there is none.
    /// </summary>
    /// <param name="form">From <see cref="Scaled"/>, and not empty.</param>
    /// <param name="positions">By pair.</param>
    /// <param name="spot">Where there is such a reply.</param>
    public Minorant? MinorantOf(Entry[] form, short[] positions, Spot spot)
    {
        root.CopyTo(program);
        for (int pair = 0; pair < positions.Length; pair++)
        {
            var (variable, isLower) = sides[pair];
            if (positions[pair] > 0)
            {
                program.Lower[variable] = program.Upper[variable] = (isLower ? root.Lower : root.Upper)[variable];
            }
        }

        Array.Clear(program.Cost);
        double unit = Math.ScaleB(1, Math.ILogB(form.Max(entry => Math.Abs(entry.Value))));
        Array.ForEach(form, entry => program.Cost[entry.Column] = entry.Value / unit);
        if (Solve(spot, unit) is not Affine function)
        {
            return null;
        }

        List<int> used = [];
        for (int pair = 0; pair < positions.Length; pair++)
        {
            if (positions[pair] > 0 && lp.Proof.Uses(sides[pair].Variable, !sides[pair].IsLower))
            {
                used.Add(pair);
            }
        }

        return new(function, [.. used]);
    }

    public void Dispose() => lp.Dispose();

    private double Room((int Variable, bool IsLower) side) =>
        Math.Abs(lp.Values[side.Variable] - (side.IsLower ? root.Lower : root.Upper)[side.Variable]);

    // The multipliers that prove the optimum prove a bound for other values of the fixed columns too, which is linear in them.
    private Affine? Solve(Spot spot, double unit)
    {
        Iterations++;
        foreach (var (variable, axis) in parameters)
        {
            program.Lower[variable] = program.Upper[variable] =
                root.Lower[variable] + (spot[axis] * (root.Upper[variable] - root.Lower[variable]));
        }

        if (lp.Solve() != LpStatus.Optimal)
        {
            return null;
        }

        Spot slope = default;
        foreach (var (variable, axis) in parameters)
        {
            slope += Spot.Along(axis, lp.Proof.Reduced[variable] * (root.Upper[variable] - root.Lower[variable]));
        }

        return unit * new Affine(lp.Proof.Value - slope.Dot(spot), slope);
    }
}
