using Fractions;
using static Bilevel.Tests.Oracle.ExactAnswer;

namespace Bilevel.Tests.Oracle;

/// <summary>Small models of the kinds that bilevel solvers get wrong, each named for the mistake that it exposes.</summary>
internal static class Traps
{
    private static readonly (Action<Level, Level> Build, ExactAnswer Answer)[] All =
    [
        (DroppingOptimalityWithoutRows, Optimal(1)),
        (ReturningTheRelaxation, Optimal(-8)),
        (SlackBoundChangingTheAnswer, Optimal(7)),
        (CouplingRowHandedToTheFollower, Infeasible(Infeasibility.NoAcceptableReply)),
        (ContinuousCouplingRowHandedToTheFollower, Infeasible(Infeasibility.NoAcceptableReply)),
        (FollowersBoundHandedToTheLeader, Optimal(27)),
        (CuttingOffALargeMultiplier, Optimal(102)),
        (MissingAPieceOfTheFeasibleSet, Optimal(new Fraction(39, 7))),
        (BreakingTiesAgainstTheLeader, Optimal(3)),
        (AcceptingAChoiceWithoutAReply, Optimal(new Fraction(23, 2))),
        (TrustingAnUnboundedRelaxation, Optimal(-1)),
        (OverlookingAnUnboundedFollower, Infeasible(Infeasibility.FollowerUnbounded)),
        (CallingUnboundedOptimal, Unbounded),
        (CallingUnboundedInfeasible, Unbounded),
        (SecondFollowerReplacingTheFirst, Optimal(new Fraction(37, 2))),
        (BreakingTiedDualsAgainstTheLeader, Optimal(20_000)),
    ];

    /// <summary>The names, for a theory's <c>MemberData</c>.</summary>
    public static TheoryData<string> Names => [.. All.Select(trap => trap.Build.Method.Name)];

    public static (Model Model, ExactAnswer Answer) Named(string name)
    {
        Model model = new();
        var (build, answer) = All.Single(trap => trap.Build.Method.Name == name);
        build(model.Leader, model.AddFollower());
        return (model, answer);
    }

    private static void DroppingOptimalityWithoutRows(Level leader, Level follower)
    {
        leader.AddVariable("x");
        Variable y = follower.AddVariable("y", 0, 1);
        leader.Minimize(y);
        follower.Maximize(y);
    }

    private static void ReturningTheRelaxation(Level leader, Level follower)
    {
        Variable x = leader.AddVariable("x", 0), y = follower.AddVariable("y", 0);
        leader.Minimize(-4 * x - 3 * y);
        follower.Minimize(y);
        follower.AddRows(2 * x + y <= 4, x + 2 * y <= 4);
    }

    private static void SlackBoundChangingTheAnswer(Level leader, Level follower)
    {
        Variable x = leader.AddVariable("x", 2), y = follower.AddVariable("y", 0, 10);
        leader.Minimize(x + y);
        follower.Maximize(x + y);
        follower.AddRow(y <= x + 3);
    }

    private static void CouplingRowHandedToTheFollower(Level leader, Level follower)
    {
        Variable x = leader.AddInteger("x", 0, 5), y = follower.AddVariable("y");
        leader.Minimize(-x);
        leader.AddRow(y <= 0);
        follower.Maximize(y);
        follower.AddRow(y <= 2);
    }

    private static void ContinuousCouplingRowHandedToTheFollower(Level leader, Level follower)
    {
        Variable x = leader.AddVariable("x", 1), y = follower.AddVariable("y");
        leader.Minimize(x);
        leader.AddRow(y >= x);
        follower.Minimize(y);
        follower.AddRow(y >= -x);
    }

    private static void FollowersBoundHandedToTheLeader(Level leader, Level follower)
    {
        Variable x = leader.AddVariable("x"), y = follower.AddVariable("y", 0);
        leader.Minimize(-x + 4 * y);
        leader.AddRow(2 * x + y <= 9);
        follower.Minimize(-x - y);
        follower.AddRows(x + y <= 8, x <= 4);
    }

    private static void CuttingOffALargeMultiplier(Level leader, Level follower)
    {
        Variable x = leader.AddVariable("x", 0, 2), y = follower.AddVariable("y", 0);
        leader.Maximize(x + y);
        follower.Minimize(y);
        follower.AddRow(x - 0.01 * y <= 1);
    }

    private static void MissingAPieceOfTheFeasibleSet(Level leader, Level follower)
    {
        Variable x = leader.AddVariable("x", 0), y = follower.AddVariable("y");
        leader.Minimize(x + 6 * y);
        leader.AddRow(-x + 5 * y <= 12.5);
        follower.Maximize(y);
        follower.AddRows(y <= 2 * x, x + y <= 6, x - 6 * y <= 3, x + 3 * y >= 3);
    }

    private static void BreakingTiesAgainstTheLeader(Level leader, Level follower)
    {
        Variable x1 = leader.AddVariable("x1", 1, 2), x2 = leader.AddVariable("x2", 1, 2);
        Variable y1 = follower.AddVariable("y1", 1, 2), y2 = follower.AddVariable("y2", -1, 1);
        leader.Minimize(x1 + x2 + y1);
        follower.Maximize(y2);
        follower.AddRow(y1 + y2 <= 2.5);
    }

    private static void AcceptingAChoiceWithoutAReply(Level leader, Level follower)
    {
        Variable x = leader.AddBinary("x"), y = follower.AddVariable("y");
        leader.Minimize(3 * y + x);
        leader.AddRow(y <= 5);
        follower.Maximize(y);
        follower.AddRows(x + y <= 8, x + 4 * y >= 8, x + 2 * y <= 13, 2 * y <= 7 * x);
    }

    private static void TrustingAnUnboundedRelaxation(Level leader, Level follower)
    {
        Variable x = leader.AddVariable("x", 0, 1), y = follower.AddVariable("y");
        leader.Minimize(-y);
        follower.Minimize(y);
        follower.AddRow(y >= x);
    }

    private static void OverlookingAnUnboundedFollower(Level leader, Level follower)
    {
        Variable x = leader.AddVariable("x", 0, 1), y = follower.AddVariable("y");
        leader.Minimize(x);
        follower.Maximize(y);
        follower.AddRow(y >= x);
    }

    private static void CallingUnboundedOptimal(Level leader, Level follower)
    {
        Variable x1 = leader.AddInteger("x1", -1, 2), x2 = leader.AddVariable("x2", upper: 2), x3 = leader.AddVariable("x3");
        Variable y1 = follower.AddVariable("y1", 0), y2 = follower.AddVariable("y2", -3, 5);
        Variable y3 = follower.AddVariable("y3", 1, 1);
        leader.Minimize(3 * x1 + x2 + 2 * y2 - y3);
        follower.Minimize(2 * y1 - y2 - y3);
        follower.AddRows(-2 * x1 + 3 * x2 - x3 + 2 * y1 + 3 * y2 + 3 * y3 == 4, x1 + 3 * x2 + y1 + y2 + y3 == -2);
    }

    private static void CallingUnboundedInfeasible(Level leader, Level follower)
    {
        Variable x1 = leader.AddVariable("x1"), x2 = leader.AddVariable("x2", upper: 2), x3 = leader.AddVariable("x3", 0, 4);
        Variable y1 = follower.AddVariable("y1", 0), y2 = follower.AddVariable("y2", 0);
        leader.Minimize(3 * x2 - 2 * x3 - 2 * y1 - 2 * y2);
        follower.Minimize(y2 - y1);
        follower.AddRows(
            -x1 + 2 * x2 + x3 + y1 - 2 * y2 <= 4, 2 * x1 + x2 - x3 + 3 * y1 - y2 >= -6, x1 - 2 * x2 - 3 * x3 - 3 * y1 >= 1);
    }

    private static void SecondFollowerReplacingTheFirst(Level leader, Level follower)
    {
        Variable x1 = leader.AddVariable("x1", 2, 6), x2 = leader.AddVariable("x2", 2, 8);
        leader.AddRow(x1 + x2 == 10);
        leader.Minimize(x1 + 3 * Reply(follower, x1, "y1") + 3 * Reply(leader.Model.AddFollower("second"), x2, "y2"));

        static Variable Reply(Level level, Variable x, string name)
        {
            Variable y = level.AddVariable(name, 0, 20);
            level.Maximize(y);
            level.AddRows(x + y <= 8, x + 4 * y >= 8, x + 2 * y <= 13);
            return y;
        }
    }

    private static void BreakingTiedDualsAgainstTheLeader(Level leader, Level market)
    {
        Variable offer = leader.AddVariable("offer", 0, 100);
        Variable own = market.AddVariable("own", 0), shed = market.AddVariable("shed", 0, 100);
        Variable coal = market.AddVariable("coal", 0, 40), gas = market.AddVariable("gas", 0, 40);
        market.Minimize(50 * coal + 100 * gas + 1000 * shed);
        market.AddRow(own <= offer);
        leader.Maximize(market.AddRow("balance", own + coal + gas + shed == 100).Dual * own);
    }

    private static void AddRows(this Level level, params Constraint[] rows) => Array.ForEach(rows, row => level.AddRow(row));
}
