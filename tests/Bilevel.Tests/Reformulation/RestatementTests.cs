using Bilevel.Methods;
using Bilevel.Tests.Formats;
using Bilevel.Tests.Methods;
using Bilevel.Tests.Oracle;
using static Bilevel.Tests.Oracle.Agreement;

namespace Bilevel.Tests.Reformulation;

public class RestatementTests : Scratch
{
    [Fact]
    public void Switched_rows_have_the_best_optimum_of_the_models_with_fixed_switches() => ForSeeds(200, seed =>
        Differs(Enumerable.Range(0, 4)
            .Select(plan => Switched(seed, plan)), Solver.Solve(Switched(seed, plan: null), OneThread)));

    [Fact]
    public void The_plans_of_switched_rows_have_that_optimum_too() => ForSeeds(200, seed =>
    {
        Model model = Switched(seed, plan: null, isWhole: true);
        Model restated = Contenders.Restated(model);
        return Differs(Enumerable.Range(0, 4)
            .Select(plan => Switched(seed, plan, isWhole: true)), Contenders.ByPlans(restated));
    });

    [Fact]
    public void The_settings_of_the_switches_have_that_optimum_too() => ForSeeds(200, seed =>
    {
        Model restated = Contenders.Restated(Switched(seed, plan: null));
        Result? result =
            Contenders.Solve(restated, (problem, limits) => SwitchSettings.For(problem, limits, threads: 1, default));
        return result is null ? null : Differs(Enumerable.Range(0, 4).Select(plan => Switched(seed, plan)), result);
    });

    [Fact]
    public void The_congestion_rent_of_a_switched_line_reduces()
    {
        Model model = ModelFile.Parse("""
            leader
              var build binary
              maximize (dual(city) - dual(north)) * (old + new) - 100 build
            follower
              var wind, gas >= 0
              var angle
              var old, new in [-50, 50]
              minimize 10 wind + 60 gas
              old = 10 angle
              new = 5 build * angle
              north: wind - old - new = 0
              city: gas + old + new = 100
            """);
        Assert.Equal((50 * 75) - 100, Solver.Solve(model).Objective.Value, 1e-9);
    }

    // The reply to x is the clamp of a line, so the leader's objective is a parabola on each of up to five pieces.
    [Fact]
    public void Quadratic_models_have_the_least_value_over_the_pieces_of_their_replies() => ForSeeds(250, seed =>
    {
        var (random, model) = (new Random(seed), new Model());
        Level follower = model.AddFollower();
        Variable x = model.Leader.AddVariable("x", -5, 5);
        Variable[] y = [follower.AddVariable("y0", 0, 3), follower.AddVariable("y1", 0, 3)];
        double[] a = Draws(2), b = Draws(2), c = Draws(10);
        follower.Minimize(Expression.Sum(y.Select((own, k) => (1 + k) * own * (own - (2 * ((a[k] * x) + b[k]))))));
        Expression first = (c[0] * x) + (c[1] * y[0]) + (c[2] * y[1]) + c[3], second = (c[4] * x) + (c[5] * y[1]) + c[6];
        model.Leader.Minimize((first * first) + (second * second) + (c[7] * x) + (c[8] * y[0]) + c[9]);

        double[] ends = [.. (from k in (int[])[0, 1] from side in (int[])[0, 3] select (side - b[k]) / a[k])
            .Where(end => Math.Abs(end) < 5).Append(-5).Append(5).Order()];
        double least = ends.Zip(ends[1..], (from, to) =>
        {
            var (left, middle, right) = (At(from), At((from + to) / 2), At(to));
            double share = Math.Clamp(0.5 + ((left - right) / (4 * Math.Max(1e-12, left + right - (2 * middle)))), 0, 1);
            return At(from + (share * (to - from)));
        }).Min();
        Result result = Solver.Solve(model, OneThread);
        return result.Status == Status.Optimal && AreClose(least, result.Objective.Value) && AreClose(least, result.Bound.Value)
            ? null
            : $"expected {least}, got {result.Status} {result.Objective} {result.Bound} {result.Explanation}";

        double[] Draws(int count) => [.. Enumerable.Range(0, count).Select(_ => random.Next(-6, 7) / 2.0)];

        double At(double at)
        {
            var (y0, y1) = (Math.Clamp((a[0] * at) + b[0], 0, 3), Math.Clamp((a[1] * at) + b[1], 0, 3));
            return Math.Pow((c[0] * at) + (c[1] * y0) + (c[2] * y1) + c[3], 2) + Math.Pow((c[4] * at) + (c[5] * y1) + c[6], 2)
                + (c[7] * at) + (c[8] * y0) + c[9];
        }
    });

    [Theory]
    [InlineData("var x\n minimize (x - 2.5)^2 + 1", 1)]
    [InlineData("var x\n minimize x^2", 0)]
    [InlineData("var x\n minimize x^2 - 2e5 x", -1e10)]
    [InlineData("var x, c\n minimize c\n c = (x - 2)^2 + x", 1.75)]
    [InlineData("var a, b in [0, 3]\n maximize a + 2 b\n a * b = 0", 6)]
    [InlineData("var f in [0, 9]\n maximize c\nfollower\n var y in [1, 2]\n var c\n minimize c\n 2 c = f * y + 4", 6.5)]
    [InlineData("var f in [0, 9]\n maximize dual(r)\nfollower\n var y\n minimize y^2\n r: y >= f", 18)]
    [InlineData("var x integer\n minimize (x - 3e5)^2 + (y - 300004)^2\nfollower\n var y\n y = x", 8)]
    [InlineData("var p >= 0\n maximize p * q\nfollower\n var q >= 0\n maximize 100 q - q^2 / 2 - p * q", 2500)]
    [InlineData("var x, p\n maximize p * x\n p = 90 - x - y\nfollower\n var y >= 0\n maximize (90 - x) * y - y^2", 1012.5)]
    [InlineData("var o in [0, 80]\n maximize dual(d) * s\nfollower\n var s, g, h >= 0\n minimize 10 g + g^2 / 2 + 20 h + h^2\n"
        + "d: s + g + h = 100\n s <= o", 2400)]
    [InlineData("var q in [0, 10]\n maximize dual(d) * q\nfollower\n var a, b in [0, 20]\n minimize (a - b)^2 + b^2\n"
        + "d: a + q = 10", 25)]
    [InlineData("var t in [0, 20]\n var r\n maximize r\n r = t * y\nfollower\n var y >= 0\n minimize t * y + y^2 - 10 y", 12.5)]
    [InlineData("var q in [0, 10]\n var r\n maximize r\n r = dual(d) * q\nfollower\n var a in [0, 20]\n minimize a^2\n"
        + "d: a + q = 10", 50)]
    [InlineData("var x in [-1, 1]\n minimize x - y + y^2\nfollower one\n var w <= 3\n var y, c\n maximize c / 2\n"
        + "c / 2 = 2 w - y + 5 x * y - 4 y^2\nfollower two\n var z in [-1, 4]\n minimize x * z + 5 z^2", 0.11)]
    public void Small_models_have_their_optima(string text, double optimum)
    {
        Result result = Solver.Solve(ModelFile.Parse($"leader\n {text}"));
        Assert.Equal(Status.Optimal, result.Status);
        Assert.Equal(optimum, result.Objective.Value, 1e-9 * (1 + Math.Abs(optimum)));
    }

    [Theory]
    [InlineData("var x, z\n minimize (x - z)^2 + z")]
    [InlineData("var x\n minimize 1e6 * (1000 y - 1)^2 - x\nfollower\n var y\n minimize y\n 3 y >= 1")]
    public void A_ray_on_which_no_square_moves_is_unbounded(string text) =>
        Assert.Equal(Status.Unbounded, Solver.Solve(ModelFile.Parse($"leader\n {text}")).Status);

    [Theory]
    [InlineData("var x in [0, 1]\n minimize -x^2", 3, "x * x, and is not convex")]
    [InlineData("var x, z\n maximize 3 x * z - x^2 - z^2", 3, "x * z, and is not concave")]
    [InlineData("follower\n var y in [0, 1]\n maximize y^2", 4, "not concave")]
    [InlineData("var x\nfollower\n var y\n x * y = 1", 5, "holds the product x * y")]
    [InlineData("follower\n var y integer\n minimize y^2", 4, "integer follower must be linear")]
    public void What_cannot_be_restated_is_refused_at_its_line(string text, int line, string message)
    {
        var fault = Assert.Throws<ModelException>(() => Solver.Solve(ModelFile.Parse($"leader\n {text}")));
        Assert.Equal(line, fault.Line);
        Assert.Contains(message, fault.Message);
    }

    [Fact]
    public void A_quadratic_follower_is_checked_and_has_no_certificate()
    {
        Model model = ModelFile.Parse("leader\nfollower\n var y\n minimize (y - 2)^2");
        Assert.True(Check.Point(model, new(new Dictionary<string, double> { ["y"] = 2 })).IsAccepted);
        Assert.Contains("better reply", Check.Point(model, new(new Dictionary<string, double> { ["y"] = 3 })).Message);
        Assert.Contains(
            "certificate needs linear",
            Assert.Throws<ModelException>(() => Solver.Solve(model, new() { Certificate = PathOf("proof") })).Message);
    }

    // Of (x - 2)^2 + (z - 3)^2 + xz - 13, with one of the two at zero.
    [Theory]
    [InlineData(
        "m.lp", "Minimize\n - 4 x - 6 z + [ 2 x^2 + 2 x * z + 2 z ^ 2 ]/2\nSubject To\n r: y >= 0\nSOS\n s: S1:: x:1 z:2\nEnd")]
    [InlineData("m.mps", "ROWS\n N o\n G r\nCOLUMNS\n x o -4\n z o -6\n y r 1\nSOS\n S1 SOS s 1\n x 1\n z 2\n"
        + "QUADOBJ\n x x 2\n x z 1\n z z 2\nENDATA")]
    [InlineData("m.mps", "ROWS\n N o\n G r\nCOLUMNS\n x o -4\n z o -6\n y r 1\nQMATRIX\n x x 2\n x z 1\n z x 1\n z z 2\n"
        + "SOS\n S1 s\n s x:1\n s z:2\nENDATA")]
    public void Squares_and_sets_are_read_from_matrix_files(string name, string text)
    {
        Model model = ModelFile.Read(Save(name, text), Save("m.aux", "N 1\nM 1\nLC y\nLR r\nLO 1\nOS 1"));
        Assert.Equal(1, model.Leader.Objective.CoefficientOf(model.FindVariable("x") * model.FindVariable("z")));
        Assert.Equal(-9, Solver.Solve(model).Objective.Value, 1e-9);
    }

    [InstanceTheory]
    [InlineData("switch_in_follower_row", 3)]
    [InlineData("either_or_product", 3)]
    [InlineData("cost_defined_by_row", 60)]
    [InlineData("convex_leader_cost", 39)]
    [InlineData("quadratic_follower", 50)]
    [InlineData("tied_replies", 4.5)]
    public void Reference_models_have_their_optima(string name, double optimum) => Assert.Equal(
        optimum,
        Solver.Solve(ModelFile.Read(Instances.PathOf($"faults/{name}.blp")), new() { Pessimistic = name == "tied_replies" })
            .Objective.Value,
        1e-9);

    private static string? Differs(IEnumerable<Model> fixedModels, Result result)
    {
        Result[] plans = [.. fixedModels.Select(model => Solver.Solve(model, OneThread))];
        Result? best = Array.Find(plans, plan => plan.Status == Status.Unbounded)
            ?? plans.Where(plan => plan.Status == Status.Optimal).MinBy(plan => plan.Objective);
        return best?.Status == Status.Unbounded && result.Status == Status.Unbounded
            ? null
            : Agreement.Differs(best ?? plans[0], result);
    }

    // With a plan, its bits stand for the two switches as numbers.
    private static Model Switched(int seed, int? plan, bool isWhole = false)
    {
        var (random, model) = (new Random(seed), new Model());
        Level follower = model.AddFollower();
        Expression[] switches = [.. Enumerable.Range(0, 2).Select(
            bit => plan is int bits ? (bits >> bit) & 1 : (Expression)model.Leader.AddBinary($"b{bit}"))];
        Variable x = isWhole ? model.Leader.AddInteger("x", 0, 3) : model.Leader.AddVariable("x", 0, 3);
        Variable[] y = [.. Enumerable.Range(0, 3).Select(k => follower.AddVariable(
            $"y{k}", random.Next(4) == 0 ? double.NegativeInfinity : -2, random.Next(4) == 0 ? double.PositiveInfinity : 4))];
        Row[] rows = [.. Enumerable.Range(0, 3).Select(k => follower.AddRow(
            (Sum([x, .. y]) + (switches[k % 2] * Sum(y))).Between(k == 0 ? 0 : -6, random.Next(0, 5))))];
        follower.Minimize(Sum(y));
        model.Leader.Minimize(Sum([x, .. y, .. switches]) + (seed % 3 == 0 ? Sum([.. rows.Select(row => row.Dual)]) : 0));
        return model;

        Expression Sum(Expression[] symbols) => Expression.Sum(symbols.Select(symbol => random.Next(-2, 3) * symbol));
    }
}
