using static Bilevel.Tests.Oracle.Agreement;

namespace Bilevel.Tests.Formats;

public class IndexingTests : Scratch
{
    private const string Preamble = """
        param n = 3
        set T = 1..n
        set S = {"wet", "dry"}
        param a..b = 1
        param half[t in T] = t / 2
        param total[t in T] = half[t] + if(t > 1, total[t - 1], 0)
        set pairs = {("wet", 1), ("dry", 2), ("wet", 3)}
        leader
        var x[t in T], y[s in S, t in T]

        """;

    [Theory]
    [InlineData("sum(x[t] for t in T)", "x[1] + x[2] + x[3]")]
    [InlineData("SUM(half[t] * x[t] for t in 2..n)", "x[2] + 1.5 \"x[3]\"")]
    [InlineData("sum(2 for t in T) * x[1] + sum(x[t] for t in 3..2)", "6 x[1]")]
    [InlineData("sum(x[u] for t in T, u in t..n)", "x[1] + 2 x[2] + 3 x[3]")]
    [InlineData("sum(x[t] for t in T if not (t = 1 or t >= 3) and t != 7)", "x[2]")]
    [InlineData("sum(x[t] for t in T if t not in {1,3})", "x[2]")]
    [InlineData("sum(x[t] for t in T if t > 1 and half[t - 1] < 1)", "x[2]")]
    [InlineData("sum(y[s, t] for (s, t) in pairs)", "\"y[wet,1]\" + \"y[dry,2]\" + \"y[wet,3]\"")]
    [InlineData("sum(y[s, t] for s in {\"wet\"} for (s, t) in pairs)", "y[\"wet\", 1] + y[\"wet\", \"3.0\"]")]
    [InlineData("x[prev(1, T)] + 2 x[next(n, T)] + y[last(S), first(T)]", "x[3] + 2 x[1] + y[\"dry\", 1]")]
    [InlineData("total[3] * x[1] / count(S) + a..b * x[position(\"dry\", S)]", "1.5 x[1] + x[2]")]
    [InlineData("max(half[t] for t in T) * x[mod(-1, 4)] + min(2, abs(-3)) * x[floor(1.5)]", "1.5 x[3] + 2 x[1]")]
    [InlineData("round(2 / 3, 2) * x[ceil(1.5)] + round(-2.5) * x[1] + n^-1 * 3 x[3]", "0.67 x[2] - 3 x[1] + x[3]")]
    [InlineData("x[1] / 3 + x[1] / 3 + x[1] / 3 - (x[2] + 1)^2", "x[1] - x[2] * x[2] - 2 x[2] - 1")]
    public void An_expression_expands_to_what_one_would_write_out(string indexed, string written) =>
        Facts.AssertEqual($"{Preamble}maximize {written}", ModelFile.Parse($"{Preamble}maximize {indexed}"));

    [Fact]
    public void Followers_rows_and_duals_expand_with_their_indices() => Facts.AssertEqual(
        """
        leader
        var "x[1]" in [0, 1]
        var "x[2]" in [0, 2]
        maximize dual("need[a,2]") * "y[a]" + dual("need[b,2]") * "y[b]"
        "cap[a]": dual("box.lower[a]") + dual("box.upper[a]") <= 4
        follower "f[a]"
        var "y[a]"
        minimize "y[a]"
        "need[a,2]": "y[a]" >= "x[2]"
        "box.lower[a]": "y[a]" >= -"x[1]"
        "box.upper[a]": "y[a]" <= 5
        follower "f[b]"
        var "y[b]"
        minimize "y[b]"
        "need[b,2]": "y[b]" >= "x[2]"
        "box.lower[b]": "y[b]" >= -"x[1]"
        "box.upper[b]": "y[b]" <= 5
        """,
        ModelFile.Parse("""
            set S = {"a", "b"}
            leader
              var x[t in 1..2] in [0, t]
              maximize sum(dual(need[s, 2]) * y[s] for s in S)
              cap["a"]: dual(box["a"]) <= 4
            follower f[s in S]
              var y[s]
              minimize y[s]
              need[s, t in 1..2 if t > 1]: y[s] >= x[t]
              box[s]: 5 >= y[s] >= -x[1]
            """));

    [Fact]
    public void The_new_words_are_still_names()
    {
        Model model = ModelFile.Parse("""
            leader
            var sum, set, param, table, for, if, not, first..last
            maximize 2 for + (3 if) + first..last + dual(not)
            sum + set <= 1
            set - param = table
            table: param >= 2 not
            follower
            not: sum >= 0
            """);
        Assert.Equal((8, 4, 4), (model.Variables.Count, model.Rows.Count, model.Leader.ObjectiveTerms.Linear.Length));
    }

    [Theory]
    [InlineData("r[t in T]: x[t + 1] <= 1", "For t = 3: 'x[4]' is not declared. Its declaration makes names such as 'x[1]'")]
    [InlineData("r[s in S, t in T]: half[t - 1] * y[s, t] <= 1", "For s = 'wet', t = 1: The param 'half' has no value for 0")]
    [InlineData("r[t in T]: x[t] / (t - 2) <= 1", "For t = 2: This divides by zero")]
    [InlineData("r[s in S]: s * x[1] <= 1", "the text 'wet', where a number belongs")]
    [InlineData("r[t in T]: dual(gone[t]) <= 1", "For t = 1: There is no row named 'gone[1]'")]
    [InlineData("var z[t in T] in [t, 2]", "For t = 3: Variable 'z[3]' has its lower bound 3 above")]
    [InlineData("sum(x[t] for t in TT) <= 1", "no set or table named 'TT'. Did you mean 'T'?")]
    [InlineData("sum(x[t] for t in pairs) <= 1", "has 2 values, but 1 are given")]
    [InlineData("r[t in T]: sum(x[t] for t in T) <= 1", "cannot be a new index")]
    [InlineData("sum(x[t] for t in T if x[t] > 0) <= 1", "not the variable 'x'")]
    [InlineData("sum(x[t] for t in T if t) <= 1", "no condition")]
    [InlineData("y[wet, 1] <= 1", "put a text in double quotes")]
    [InlineData("sum(x[t] t in T) <= 1", "Expected an operator, 'for' or ')'")]
    [InlineData("summ(x[t] for t in T) <= 1", "Did you mean 'sum'?")]
    [InlineData("half[1, 2] * x[1] <= 1", "takes 1 index, not 2")]
    [InlineData("param late = 1", "above the first section")]
    [InlineData("var n", "already a param")]
    [InlineData("sum(x[1] / t for t in 1..100000) <= 1", "too many digits")]
    public void A_fault_names_the_line_and_the_indices(string statement, string words) =>
        AssertRefused(10, words, () => ModelFile.Parse(Preamble + statement));

    [Theory]
    [InlineData("var z[t in 1..1e12]", "members of a set")]
    [InlineData("var z[i in 1..3000, j in 1..3000, k in 1..3000]", "variables, rows and params")]
    [InlineData("r[i in 1..10000]: sum(x[1] for j in 1..10000) <= 1", "terms")]
    [InlineData("sum(sum(x[1] for j in 1..10000) for i in 1..10000) <= 1", "terms")]
    public void A_model_past_the_limits_is_refused_before_it_takes_the_memory(string statement, string words)
    {
        long before = GC.GetAllocatedBytesForCurrentThread();
        AssertRefused(10, words, () => ModelFile.Parse(Preamble + statement));
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 20_000_000);
    }

    // Tried one by one, each of these would take four times the limit of steps.
    [Theory]
    [InlineData("to[l] = n")]
    [InlineData("n = to[l] and l > 0")]
    [InlineData("to[l] = n or l = n")]
    [InlineData("(l, n) in ends")]
    [InlineData("n - 2 < l and l <= n")]
    public void A_condition_that_joins_two_sets_takes_no_pass_over_all_pairs(string condition)
    {
        Model model = ModelFile.Parse($$"""
            set N = 1..20000
            param to[l in N] = mod(7 l, 20000) + 1
            set ends = {(l, to[l]) for l in N}
            leader
            var flow[l in N]
            balance[n in N]: sum(flow[l] for l in N if {{condition}}) = 0
            """);
        Assert.All(model.Rows, row => Assert.InRange(row.Body.Linear.Length, 1, 2));
    }

    // A double negation hides a condition from the shortlists.
    [Fact]
    public void Shortlists_leave_out_nothing_that_a_full_pass_finds() => ForSeeds(300, seed =>
    {
        var random = new Random(seed);
        string[] tests =
        [
            "p[i] = n", "n = p[j]", "p[i] = p[j]", "(p[i] = n or i = n)", "(i, n) in R", "(n, j) in R", "i < n", "j >= i",
                "i <= n + 1",
            "n - 1.5 < j", "p[i] > 2", "(j > 1 and p[j - 1] = i)", "i > 1 and p[i - 1] = n", "j < i and p[i - 1] = n",
                "i in 2..n",
        ];
        string condition = string.Join(" and ", random.GetItems(tests, random.Next(1, 4)));
        return Expanded(condition) == Expanded($"not (not ({condition}) or i + j + n < 0)") ? null : condition;

        string Expanded(string test) => Facts.Of(ModelFile.Parse($$"""
            set N = {3, 1, 2, 6, 5, 4}
            param p[i in N] = mod(i * i + {{seed}}, 5) + 1
            set R = {(i, j) for i in N, j in N if mod(i + 2 j + {{seed}}, 3) = 0}
            leader
            var x[i in N, j in N]
            r[n in N]: sum(x[i, j] for i in N, j in N if {{test}}) <= 1
            """));
    });

    [Fact]
    public void Params_and_tables_are_replaced_from_outside()
    {
        string model = Save("m.blp", """
            param scale = 2
            param zone
            param shift[k in 1..2] = scale * k
            table sizes[name] from "sizes.csv"
            leader
            var x[n in sizes if n != zone] <= sizes.size[n] * scale + shift[1] + shift[2]
            """);
        Save("sizes.csv", "name,size\na,1\nb,2\n");
        ModelData data = new()
        {
            Params = new Dictionary<string, string> { ["scale"] = "1/2", ["zone"] = "b", ["shift[2]"] = "100" },
            Tables = new Dictionary<string, string> { ["sizes"] = Save("other.csv", "name,size\nb,2\nc,6\n") },
        };
        Facts.AssertEqual("leader\nvar x[\"c\"] <= 103.5", ModelFile.ReadWith(model, data));
        Assert.Equal([PathOf("other.csv")], ModelFile.FindTables(model, data));
        AssertRefused(2, "has no value", () => ModelFile.Read(model));
        AssertRefused(null, "Did you mean 'scale'?", () => With("scael", "1"));
        AssertRefused(null, "no single value", () => With("shift", "1"));
        AssertRefused(1, "decimal comma", () => With("scale", "1,5"));

        Model With(string name, string value) =>
            ModelFile.ReadWith(model, new() { Params = new Dictionary<string, string> { ["zone"] = "a", [name] = value } });
    }

    [Theory]
    [InlineData("m.blp")]
    [InlineData("m.mps")]
    [InlineData("m.lp")]
    public void Fractions_survive_every_format(string name)
    {
        Model model = ModelFile.Parse("""
            leader
            var x in [-1/3, 2/3]
            maximize x / 7 + 1/3
            follower
            var y >= 0
            maximize y / 0.9 - x / 3 + 1/7
            r: 1/3 <= y / 0.9 - x <= 5/3
            """);
        Facts.AssertEqual(model, ThereAndBack(model, name));
    }

    [Fact]
    public void A_quotient_is_exact_in_a_certificate()
    {
        Model model = ModelFile.Parse("leader\nvar x in [0, 1]\nmaximize y\nfollower\nvar y\nmaximize y\ny / 0.9 <= x / 7");
        Assert.Equal("9/70", Solver.Solve(model, new() { Certificate = PathOf("proof") }).ExactObjective);
    }

    [InstanceTheory]
    [InlineData("divide_by_number", 8.1)]
    [InlineData("bracket_names", 10)]
    [InlineData("variable_on_both_ends", 2)]
    public void A_model_that_was_refused_has_its_optimum(string name, double optimum) =>
        Assert.Equal(optimum, Solver.Solve(ModelFile.Read(Instances.PathOf($"faults/{name}.blp"))).Objective.Value, 1e-9);
}
