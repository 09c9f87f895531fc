using Bilevel.Lp;
using Bilevel.Reformulation;

namespace Bilevel.Methods;

/// <summary>
/// The part of one <see cref="Face"/> in a <see cref="PolicyProgram"/>: the moments W = the sum of y f over its occurrences,
/// where y is the multiplier and f holds the shares, or for a ramp their change. In each <see cref="MeritOrder"/>, W is a sum of
/// corners whose weights add up to at most the sum of y. The balances hold for f, and where y is positive so does the face's own
/// equation. Multiplied by y, those are equations in W.
/// </summary>
internal sealed class FaceCone
{
    // How far a moment typically moves, in the units of its multipliers.
    private const double MomentSize = 2;

    private readonly PolicyScope scope;
    private readonly (int Column, double Factor)[] multipliers;

    // Each function is zero at all occurrences, with the constants in their order.
    private readonly List<(int Row, StateFunction Function, double[] Constants)> equations = [];

    public FaceCone(Face face, PolicyScope scope, ProgramBuilder program)
    {
        (Face, this.scope) = (face, scope);
        multipliers = [.. face.Occurrences.Select(at => scope.Whole.MultiplierOf(at.Pair))];
        Moments = Array.ConvertAll(scope.State.Shares, _ => new List<(int Column, double Value)>());
        MeritOrder[] orders = [.. face.Normal.SelectMany(entry => scope.FollowedBy(entry.Column)).Distinct()];
        if (orders.Length == 0)
        {
            return;
        }

        AddCorners(orders, program);

        // A bound of one share gains next to nothing from the balances, and its moves stay sparser without them.
        bool isOnShare = face.BoundedPlace is int place && !scope.State.Elimination.Solved.ContainsKey(place);
        bool isWhole = orders.Length == scope.Orders.Length;
        foreach (StateFunction balance in isWhole && !isOnShare ? scope.State.Balances : [])
        {
            AddEquation(balance, balance.ConstantAt, program);
        }

        if (!face.SeesLeader && (isWhole || isOnShare))
        {
            StateFunction normal = scope.State.FunctionOf(face.Normal);
            AddEquation(normal, at => normal.ConstantAt(at) - at.Limit, program);
        }
    }

    public Face Face { get; }

    /// <summary>By share: its moment in terms of the program's columns.</summary>
    public List<(int Column, double Value)>[] Moments { get; }

    /// <summary>
    /// Takes h y off a cut for each occurrence, where h is at most normal'direction wherever the inequality is tight. That is the
    /// least over the corners, once multiples of the equations have been taken off.
    /// </summary>
    /// <param name="cut">By column of the relaxation.</param>
    /// <param name="policy">By share: its direction.</param>
    /// <param name="duals">By row of the program: the multiples. Any will do.</param>
    public void SubtractFrom(double[] cut, double[][] policy, double[] duals)
    {
        double[] slopes = Kernel.NewVector(policy.Length);
        double size = 0;
        foreach (var (share, direction) in policy.Index())
        {
            slopes[share] = Face.Normal.Sum(entry => entry.Value * direction[entry.Column]);
            size += Face.Normal.Sum(entry => Math.Abs(entry.Value * direction[entry.Column]));
        }

        foreach (var (row, function, _) in equations)
        {
            Kernel.Add(slopes, -duals[row], function.Slopes);
            size += Math.Abs(duals[row]) * function.Size;
        }

        double least = scope.Orders.Sum(order => Math.Min(
            0, order.Corners(Face.IsRamp).Min(corner => corner.Sum(entry => entry.Value * slopes[entry.Column]))));
        foreach (var (index, (column, factor)) in multipliers.Index())
        {
            double[] terms = [least, .. equations.Select(equation => -duals[equation.Row] * equation.Constants[index])];
            double slope = Math.Abs(factor) * ((Tolerance.Objective * (size + terms.Sum(Math.Abs))) - terms.Sum());

            // The simplex method would overlook a tiny slope, and the proof would not. Rounding it up only weakens the cut.
            slope = Math.Abs(slope) > Tolerance.Negligible ? slope : slope > 0 ? Tolerance.Negligible : 0;
            cut[column] += Math.Sign(factor) * slope;
        }
    }

    private void AddCorners(MeritOrder[] orders, ProgramBuilder program)
    {
        double size = MomentSize * multipliers.Sum(own => Math.Abs(own.Factor));
        double[] starts = Array.ConvertAll(multipliers, scope.Whole.ValueOf);
        int sum = program.AddColumn(0, double.PositiveInfinity, size, starts.Sum());
        program.AddRow(0, 0, [.. multipliers, (sum, -1)]);
        foreach (MeritOrder order in orders)
        {
            List<(int, double)> weights = [(sum, -1)];
            foreach (var (index, corner) in order.Corners(Face.IsRamp).Index())
            {
                double start = Face.Occurrences.Zip(starts, (at, y) => y == 0 ? 0
                    : y * order.WeightOf(index, Face.IsRamp, share => scope.StartOf(share, at.Period, at.Earlier))).Sum();
                int weight = program.AddColumn(0, double.PositiveInfinity, size, start);
                weights.Add((weight, 1));
                Array.ForEach(corner, entry => Moments[entry.Column].Add((weight, entry.Value)));
            }

            program.AtMost(0, [.. weights]);
        }
    }

    private void AddEquation(StateFunction function, Func<Occurrence, double> constantAt, ProgramBuilder program)
    {
        double[] constants = [.. Face.Occurrences.Select(constantAt)];
        var terms = Moments.SelectMany((own, share) => own.Select(term => (term.Column, function.Slopes[share] * term.Value)))
            .Concat(multipliers.Zip(constants, (own, constant) => (own.Column, constant * own.Factor)));
        equations.Add((program.AddSum(0, terms), function, constants));
    }
}
