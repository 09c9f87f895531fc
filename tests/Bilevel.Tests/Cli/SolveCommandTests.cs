using System.Diagnostics;
using System.Globalization;
using System.Text.Json;
using Bilevel.Cli;
using Bilevel.Tests.Formats;
using Bilevel.Tests.Oracle;
using static Bilevel.Tests.Cli.ToolProcess;

namespace Bilevel.Tests.Cli;

public class SolveCommandTests : Scratch
{
    private const string IntegerFollower =
        "leader\n var x integer in [0, 3]\n maximize x + y\n 2x <= 5\nfollower\n var y integer\n maximize y\n 2y <= 1";

    [Fact]
    public void The_json_has_the_released_fields()
    {
        JsonElement result = Solve(Repository.PathOf("examples/offer.blp"));
        JsonElement follower = result.GetProperty("followers")[0];

        Assert.Superset(
            new HashSet<string> { "status", "objective", "bound", "gap", "values", "followers", "iterations", "seconds" },
            result.EnumerateObject().Select(field => field.Name).ToHashSet());
        Assert.Equal(40, result.GetProperty("values").GetProperty("sold").GetDouble(), 1e-9);
        Assert.Equal("market", follower.GetProperty("name").GetString());
        Assert.Equal(1800, follower.GetProperty("objective").GetDouble(), 1e-9);
        Assert.Equal(90, follower.GetProperty("duals").GetProperty("demand").GetDouble(), 1e-9);
    }

    [Theory]
    [InlineData("leader\n var x\n minimize x", "unbounded", null)]
    [InlineData("leader\n var x >= 1\n minimize x\n x <= 0", "infeasible", "constraints")]
    [InlineData("leader\n minimize y\nfollower\n var y\n minimize y", "infeasible", "follower-unbounded")]
    [InlineData("leader\n minimize y\n y <= 0\nfollower\n var y <= 2\n maximize y", "infeasible", "no-acceptable-reply")]
    [InlineData("leader\n var x integer in [0.2, 0.8]\n minimize x", "infeasible", "no-acceptable-reply")]
    public void A_proved_answer_without_an_optimum_has_nulls_and_exit_code_0(string model, string status, string? kind)
    {
        JsonElement result = Solve(Save("model.blp", model));

        Assert.Equal((status, kind), (result.GetProperty("status").GetString(), result.GetProperty("infeasibility").GetString()));
        Assert.Equal(JsonValueKind.Null, result.GetProperty("objective").ValueKind);
        Assert.Equal(JsonValueKind.Null, result.GetProperty("bound").ValueKind);
    }

    [Theory]
    [InlineData("follower", 2.5)]
    [InlineData("all", 3)]
    public void Relaxing_drops_the_integrality_that_it_names(string relax, double optimum) =>
        Assert.Equal(
            optimum, Solve(Save("model.blp", IntegerFollower), "--relax", relax).GetProperty("objective").GetDouble(), 1e-9);

    [Theory]
    [InlineData("--method classic", "classic method needs.*'y' of follower 'follower' is integer.*--relax")]
    [InlineData("--gap 0,1", "decimal point")]
    [InlineData("--gap 1", "below 1")]
    [InlineData("--time-limit -1", "seconds")]
    [InlineData("--time-limit NaN", "seconds")]
    [InlineData("--threads 0", "from 1 to")]
    [InlineData("--relax leader", "follower or all")]
    [InlineData("--frobnicate", "solve --help")]
    [InlineData("--relax all --big-m 5", "--method big-m")]
    [InlineData("--solution no/such/folder.json", "does not exist")]
    [InlineData("--start no-such-file", "no-such-file")]
    public void Bad_usage_is_one_line_with_a_remedy_and_exit_code_2(string options, string message)
    {
        var (exitCode, output, errors) =
            RunHere(["solve", Save("model.blp", IntegerFollower), .. options.Split(' ', StringSplitOptions.RemoveEmptyEntries)]);

        Assert.Equal((2, ""), (exitCode, output));
        Assert.Matches($@"^error: .*{message}.*\n$", errors.ReplaceLineEndings("\n"));
    }

    [Fact]
    public void An_output_never_replaces_the_model()
    {
        string model = Save("model.blp", IntegerFollower);
        Assert.Equal(2, RunHere("solve", model, "--relax", "all", "--solution", model).ExitCode);
        Assert.Equal(IntegerFollower, File.ReadAllText(model));
    }

    [Fact]
    public void A_saved_solution_is_accepted_by_check_and_serves_as_a_start()
    {
        string model = Repository.PathOf("examples/tolls.blp"), saved = PathOf("tolls.json");
        Solve(model, "--solution", saved);

        Assert.Equal(0, RunHere("check", model, "--solution", saved).ExitCode);
        Assert.Equal(9100, Solve(model, "--start", saved).GetProperty("objective").GetDouble(), 1e-6);
    }

    [Fact]
    public void A_locale_with_a_decimal_comma_changes_no_output()
    {
        CultureInfo before = CultureInfo.CurrentCulture;
        var comma = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        (comma.NumberFormat.NumberDecimalSeparator, comma.NumberFormat.NegativeSign) = (",", "\u2212");
        try
        {
            CultureInfo.CurrentCulture = comma;
            Assert.Contains(
                "Objective  -49.99", RunHere("solve", Repository.PathOf("examples/example.blp"), "--gap", "0.001").Output);
        }
        finally
        {
            CultureInfo.CurrentCulture = before;
        }
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_terminal_gets_a_progress_line_unless_quiet(bool isQuiet)
    {
        // The first line ends the solve, however long it takes to come. Only a solve that shows none needs a limit.
        using var errors = new WatchedWriter();
        int exitCode = Tool.Run(
            ["solve", HardModel(), "--threads", "1", .. isQuiet ? (string[])["--quiet", "--time-limit", "1"] : []],
            new(TextWriter.Null, errors, IsInteractive: true),
            errors.Written.Token);

        Assert.Equal(1, exitCode);
        Assert.Matches(isQuiet ? "^$" : @"\rbest \S+  bound \S+  gap \S+  [0-9.]+ s", errors.ToString());
    }

    [Fact]
    public void A_solve_that_is_interrupted_while_reading_claims_nothing()
    {
        var output = new StringWriter();
        int exitCode = Tool.Run(["solve", HardModel(), "--json"], new(output, TextWriter.Null, false), new(canceled: true));
        JsonElement result = JsonDocument.Parse(output.ToString()).RootElement;

        Assert.Equal((1, "limit"), (exitCode, result.GetProperty("status").GetString()));
        Assert.Equal(JsonValueKind.Null, result.GetProperty("bound").ValueKind);
    }

    [UnixFact]
    public void Sigterm_prints_and_saves_the_result_so_far()
    {
        // The first line of the trace shows that the search is under way.
        string saved = PathOf("result.json");
        using Process tool = Start(["solve", HardModel(), "--json", "--solution", saved, "--method", "classic", "--trace"]);
        Assert.Contains("u=", tool.StandardError.ReadLine());
        Process.Start("sh", ["-c", $"kill -TERM {tool.Id}"]).WaitForExit();
        _ = tool.StandardError.ReadToEndAsync();
        string output = tool.StandardOutput.ReadToEnd();
        tool.WaitForExit();

        Assert.Equal((1, "limit"), (tool.ExitCode, JsonDocument.Parse(output).RootElement.GetProperty("status").GetString()));
        Assert.True(File.Exists(saved));
    }

    private static JsonElement Solve(params string[] args)
    {
        var (exitCode, output, errors) = RunHere(["solve", .. args, "--json"]);
        Assert.Equal((0, ""), (exitCode, errors));
        return JsonDocument.Parse(output).RootElement;
    }

    private string HardModel()
    {
        ModelFile.Write(MediumModels.Hard(), PathOf("hard.blp"));
        return PathOf("hard.blp");
    }

    private sealed class WatchedWriter : StringWriter
    {
        public CancellationTokenSource Written { get; } = new();

        public override void Write(string? value)
        {
            base.Write(value);
            Written.Cancel();
        }
    }
}
