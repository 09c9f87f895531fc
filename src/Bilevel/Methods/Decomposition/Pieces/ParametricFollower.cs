using Bilevel.Lp;
using Bilevel.Reformulation;

namespace Bilevel.Methods;

/// <summary>
/// The follower's linear program in one part, as a function of a few bounded columns of the leader in its rows. Those are
/// measured from 0 at their lower bounds to 1 at their upper ones.
/// </summary>
internal sealed class ParametricFollower : IDisposable
{
    private readonly LinearProgram root;
    private readonly LinearProgram program;
    private readonly CheckedLp lp;

    // By quantity of the layout: its variable.
    private readonly Dictionary<int, int> variables;
    private readonly (int Variable, int Axis)[] parameters;

    // By pair of the part: its primal side.
    private readonly (int Variable, bool IsLower)[] sides;

    /// <param name="layout">The whole.</param>
    /// <param name="part">A part with nothing but one follower's conditions and the leader's columns in its rows.</param>
    /// <param name="members">Its variables and the follower's rows.</param>
    /// <param name="axes">The leader's columns, by their originals.</param>
    /// <param name="limits">For the engine.</param>
    public ParametricFollower(PartLayout layout, Cluster part, List<int> members, List<int> axes, Limits limits)
    {
        // A side without a pair is implied by the others, and must not get a multiplier here either.
        HashSet<(int, double)> paired =
            [.. part.Pairs.Select(pair => layout.Pairs[pair].Primal).Select(side => (side.Quantity, side.Value))];
        List<Quantity> quantities = layout.Extract(members, out Dictionary<int, int> places);
        foreach (var (place, member) in members.Index().Where(member => !axes.Contains(layout.OriginalOf(member.Item))))
        {
            Quantity quantity = quantities[place];
            quantities[place] = quantity.Lower == quantity.Upper ? quantity : quantity with
            {
                ExactLower = paired.Contains((member, quantity.Lower)) ? quantity.ExactLower : double.NegativeInfinity,
                ExactUpper = paired.Contains((member, quantity.Upper)) ? quantity.ExactUpper : double.PositiveInfinity,
            };
        }

        Entry[] costs =
        [
            .. from member in part.Members
               let row = layout.Quantities[member]
               where row.Role == Role.Stationarity
               select new Entry(places[row.Origin], -(double.IsFinite(row.Lower) ? row.ExactLower : row.ExactUpper)),
        ];
        (root, int[] order) = Block.Unsplit(quantities, new(0, costs), limits.Deadline);
        Scaling.Apply(root, limits.Deadline);
        Scaling.NormaliseCosts(root);
        variables = order.Index().ToDictionary(variable => members[variable.Item], variable => variable.Index);
        parameters = [.. from member in members
                         let axis = axes.IndexOf(layout.OriginalOf(member))
                         where axis >= 0
                         select (variables[member], axis)];
        sides = [.. from pair in part.Pairs
                    let side = layout.Pairs[pair].Primal
                    select (variables[side.Quantity], side.Value == layout.Quantities[side.Quantity].Lower)];
        program = root.Copy();
        lp = new(program, limits);
    }

    /// <summary>The linear programs solved so far.</summary>
    public long Iterations { get; private set; }

    /// <summary>
    /// Solves the follower at a spot. Returns its dual objective there, which is below its value everywhere; or null.
    /// </summary>
    public Affine? Reply(Spot spot)
    {
        root.CopyTo(program);

        // The borders of cells are where such functions meet, so the allowance for rounding must not shift them.
        return Solve(spot, root.Scales.CostUnit) + (root.Scales.CostUnit * lp.Proof.Error);
    }

    /// <summary>
    /// After a reply, as <see cref="Proposal.Positions"/>: by pair, its multiplier if that is clearly not zero, and else a
    /// negative number. A multiplier that may be a tie counts as zero, which can only add replies.
    /// </summary>
    public double[] Positions()
    {
        double least = Tolerance.Degenerate * Math.Max(1, lp.Proof.Multipliers.Select(Math.Abs).DefaultIfEmpty().Max());
        return Array.ConvertAll(sides, side =>
            (side.IsLower ? 1 : -1) * lp.Proof.Reduced[side.Variable] is var multiplier && multiplier > least
                ? multiplier
                : -Math.Max(Room(side), Tolerance.Primal));
    }

    /// <summary>How far the last reply is from the sides that have positive positions, relative to the leader's ranges.</summary>
    public double DistanceFrom(double[] positions)
    {
        double distance = 0;
        for (int pair = 0; pair < positions.Length; pair++)
        {
            distance = positions[pair] > 0 ? Math.Max(distance, Room(sides[pair])) : distance;
        }

        return distance / Math.Max(1, parameters.Sum(own => root.Upper[own.Variable] - root.Lower[own.Variable]));
    }

    /// <summary>
    /// A function that is nowhere above a linear form on the replies that are on the sides with positive positions, and meets
    /// its least value at a spot; null if there is none.
    /// </summary>
    /// <param name="form">In the layout's columns.</param>
    /// <param name="positions">By pair.</param>
    /// <param name="spot">Where there is such a reply.</param>
    public Affine? Minorant(Entry[] form, double[] positions, Spot spot)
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
        double[] units = root.Scales.Units;
        double unit = Math.ScaleB(1, Math.ILogB(form.Max(entry => Math.Abs(entry.Value) * units[variables[entry.Column]])));
        Array.ForEach(form, entry => program.Cost[variables[entry.Column]] = entry.Value * units[variables[entry.Column]] / unit);
        return Solve(spot, unit);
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
