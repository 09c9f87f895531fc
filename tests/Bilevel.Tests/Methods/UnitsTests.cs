using Bilevel.Lp;
using Bilevel.Tests.Oracle;
using static Bilevel.Tests.Oracle.Agreement;

namespace Bilevel.Tests.Methods;

public class UnitsTests
{
    [Fact]
    public void Scaling_by_a_thousand_permuting_and_duplicating_change_no_answer() => ForSeeds(2500, seed =>
    {
        Model model = RandomModels.Small(seed);
        return Fault(Enumeration.Solve(model), Solver.Solve(Disguises.All(model, seed, exponent: 3), OneThread));
    });

    [Fact]
    public void Negating_the_leader_negates_the_optimum() => ForSeeds(500, seed =>
    {
        Model model = RandomModels.Small(seed);
        ExactAnswer answer = Enumeration.Solve(model);
        return Fault(answer with { Objective = -answer.Objective }, Solver.Solve(Disguises.NegateLeader(model), OneThread));
    });

    [Fact]
    public void Bounds_that_are_stated_as_rows_change_no_answer() => ForSeeds(1000, seed =>
    {
        Model model = RandomModels.Small(seed);
        return Fault(Enumeration.Solve(model), Solver.Solve(Disguises.BoundsAsRows(model, seed), OneThread));
    });

    [Fact]
    public void Markets_in_other_units_keep_their_answer() => ForSeeds(300, seed =>
    {
        var (model, answer) = RandomMarkets.Solved(seed);
        return Fault(answer, Solver.Solve(Disguises.Permute(Disguises.Scale(model, seed, exponent: 3), seed), OneThread));
    });

    // In such units most entries look faint, and the scaling has only the others to go by.
    [Fact]
    public void Dense_models_in_other_units_keep_their_answer() => ForSeeds(20, seed =>
    {
        Model model = RandomFamily.OfCase(2, seed);
        return Differs(Solver.Solve(model, OneThread), Solver.Solve(Disguises.Scale(model, seed, exponent: 6), OneThread));
    });

    [Fact]
    public void Entries_that_fade_with_distance_do_not_set_the_units()
    {
        const int Size = 40;
        var rows = new SparseRows();
        for (int row = 0; row < Size; row++)
        {
            for (int column = 0; column < Size; column++)
            {
                rows.Add(column, Math.ScaleB(1, -Math.Abs(row - column)));
            }

            rows.EndRow();
        }

        var program = new LinearProgram(rows.Build(Size));
        Scaling.Apply(program, Deadline.Never);
        Assert.InRange(program.Matrix.Values.Max(), 1, 8);
    }

    [Theory]
    [InlineData(1e3)]
    [InlineData(1e6)]
    [InlineData(1e10)]
    [InlineData(1e12)]
    public void A_users_own_big_m_on_a_binary_changes_no_answer(double capacity) => ForSeeds(40, seed =>
    {
        Result tight = Solver.Solve(MediumModels.Interdiction(new(seed), true, items: 8, resources: 4), OneThread);
        Result loose = Solver.Solve(MediumModels.Interdiction(new(seed), true, items: 8, resources: 4, capacity), OneThread);
        return Differs(tight, loose);
    });

    [Theory]
    [InlineData(1e6)]
    [InlineData(1e9)]
    [InlineData(1e15)]
    public void Huge_bounds_that_stand_for_none_change_no_answer(double huge) => ForSeeds(60, seed =>
    {
        Model model = RandomFamily.OfCase(1, seed);
        Model boxed = new();
        Level[] levels = [boxed.Leader, boxed.AddFollower()];
        foreach (Variable variable in model.Variables)
        {
            levels[variable.Level.IsLeader ? 0 : 1].AddVariable(variable.Name, 0, huge);
        }

        foreach (Row row in model.Rows)
        {
            levels[row.Level.IsLeader ? 0 : 1].AddRow(row.Name, row.Body, -huge, row.Upper);
        }

        levels[0].SetObjective(Sense.Minimize, model.Leader.ObjectiveTerms);
        levels[1].SetObjective(Sense.Minimize, model.Followers[0].ObjectiveTerms);
        return Differs(Solver.Solve(model, OneThread), Solver.Solve(boxed, OneThread));
    });

    [Theory]
    [InlineData(0.999)]
    [InlineData(0.9)]
    [InlineData(1.01)]
    public void A_long_chain_of_stocks_is_solved(double factor)
    {
        // The follower keeps the least stock that it may, so the leader's first stock is carried through every period.
        const int Periods = 500;
        var model = new Model();
        Level follower = model.AddFollower();
        Variable stock = model.Leader.AddVariable("first", 0, 100);
        Expression total = 0;
        for (int period = 1; period <= Periods; period++)
        {
            Variable next = follower.AddVariable($"stock{period}", 0);
            follower.AddRow(next >= (factor * stock) + 1);
            (stock, total) = (next, total + next);
        }

        follower.Minimize(total);
        model.Leader.Maximize(stock);
        double growth = Math.Pow(factor, Periods);
        Result result = Solver.Solve(model, OneThread);

        Assert.Equal(Status.Optimal, result.Status);
        Assert.True(AreClose((100 * growth) + ((1 - growth) / (1 - factor)), result.Objective.Value), $"{result.Objective}");
    }

    [Theory]
    [InlineData(6)]
    [InlineData(8)]
    public void Wilder_units_change_no_answer(int exponent) => ForSeeds(1000, seed =>
    {
        Model model = RandomModels.Small(seed);
        return Fault(Enumeration.Solve(model), Solver.Solve(Disguises.Scale(model, seed, exponent), OneThread));
    });
}
