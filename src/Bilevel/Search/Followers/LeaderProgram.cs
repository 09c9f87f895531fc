using Bilevel.Lp;
using Bilevel.Reformulation;

namespace Bilevel.Search;

/// <summary>The leader by itself: its own costs, and the rows in its variables alone, with integrality relaxed.</summary>
internal sealed class LeaderProgram : IDisposable
{
    // Beside a typical cost of 1, this draws a variable without one to the bound that is nearer to zero.
    private const double Pull = 1e-3;

    private readonly Levels levels;
    private readonly CheckedLp priced;
    private readonly CheckedLp steered;
    private readonly Limits limits;
    private CheckedLp? sloped;

    public LeaderProgram(Levels levels, Limits limits)
    {
        (this.levels, this.limits) = (levels, limits with { Bytes = 0 });
        List<Quantity> members = [.. Array.ConvertAll(levels.Leaders, index => levels.Kkt.Quantities[index])];
        foreach (Quantity row in Array.FindAll(levels.LeadersRows, levels.IsLeadersAlone))
        {
            members.Add(row with { Terms = levels.LeadersTerms(row.Terms!) });
        }

        var (program, _) = Block.Unsplit(members, new(0, levels.LeadersTerms(levels.Kkt.Objective.Entries)), limits.Deadline);
        Scaling.Apply(program, limits.Deadline);
        Scaling.NormaliseCosts(program);
        (priced, steered) = (new(program, this.limits), new(program.Copy(), this.limits));
        for (int column = 0; column < program.Columns; column++)
        {
            var (cost, lower, upper) = (program.Cost[column], program.Lower[column], program.Upper[column]);
            bool hasFloor = cost != 0 && double.IsFinite(cost > 0 ? lower : upper);
            steered.Program.Cost[column] = hasFloor ? cost : Pull * Math.Abs(upper).CompareTo(Math.Abs(lower));
            steered.Program.Cost[column] += steered.Program.Cost[column] == 0 && double.IsFinite(lower) ? Pull : 0;
        }
    }

    /// <summary>
    /// A cheap plan in a box, or null if the rows leave none. Its integers are rounded, so it may miss the rows itself.
    /// </summary>
    public double[]? PlanIn(PlanBox box)
    {
        if (Solve(steered, box, needsBound: false) == LpStatus.Infeasible)
        {
            return null;
        }

        double[] plan = new double[levels.Leaders.Length];
        for (int place = 0; place < plan.Length; place++)
        {
            double value = steered.Values[place] * steered.Program.Scales.Units[place];
            value = levels.IsInteger(place) ? Math.Round(value) : value;
            plan[place] = Math.Clamp(value, box.Lower[place], box.Upper[place]) + 0.0;
        }

        return plan;
    }

    /// <summary>The same, with each variable that has two bounds drawn to the other one.</summary>
    public double[]? OppositePlanIn(PlanBox box)
    {
        TurnCosts();
        double[]? plan = PlanIn(box);
        TurnCosts();
        return plan;

        void TurnCosts()
        {
            for (int place = 0; place < box.Lower.Length; place++)
            {
                steered.Program.Cost[place] *= double.IsFinite(box.Upper[place] - box.Lower[place]) ? -1 : 1;
            }
        }
    }

    /// <summary>A bound on the leader's own costs in a box, in the model's units.</summary>
    public double LeastIn(PlanBox box) => Solve(priced, box, needsBound: true) switch
    {
        LpStatus.Optimal => priced.Proof.Value * priced.Program.Scales.CostUnit,
        LpStatus.Infeasible => double.PositiveInfinity,
        _ => double.NegativeInfinity,
    };

    /// <summary>The same with further costs, by place in a plan.</summary>
    public double LeastIn(PlanBox box, double[] slopes)
    {
        LinearProgram program = (sloped ??= new(priced.Program.Copy(), limits)).Program;
        var (units, costUnit) = (program.Scales.Units, program.Scales.CostUnit);
        for (int place = 0; place < slopes.Length; place++)
        {
            program.Cost[place] = priced.Program.Cost[place] + (slopes[place] * units[place] / costUnit);
        }

        Enter(program, box);
        return sloped.Solve() == LpStatus.Optimal
            ? costUnit * (sloped.Proof.Value - (Tolerance.Tie * sloped.Proof.Magnitude))
            : double.NegativeInfinity;
    }

    public void Dispose()
    {
        sloped?.Dispose();
        priced.Dispose();
        steered.Dispose();
    }

    private static LpStatus Solve(CheckedLp lp, PlanBox box, bool needsBound)
    {
        Enter(lp.Program, box);
        return lp.Decide(needsBound: needsBound);
    }

    private static void Enter(LinearProgram program, PlanBox box)
    {
        var (lower, upper, units) = (program.Lower, program.Upper, program.Scales.Units);
        for (int place = 0; place < box.Lower.Length; place++)
        {
            (lower[place], upper[place]) = (box.Lower[place] / units[place], box.Upper[place] / units[place]);
        }
    }
}
