using System.Text.Encodings.Web;
using System.Text.Json;
using Bilevel.Formats;

namespace Bilevel.Api;

/// <summary>BOBILib's result file, with our own fields after theirs. Its objective and bound are both as minimised.</summary>
internal static class BobilibJson
{
    public static void Write(Result result, Model model, string name, Stream stream)
    {
        var options = new JsonWriterOptions
        {
            Indented = true,
            NewLine = "\n",
            Encoder = JavaScriptEncoder.Create(System.Text.Unicode.UnicodeRanges.All),
        };
        using (var json = new Utf8JsonWriter(stream, options))
        {
            Solution? solution = result.Solution;
            json.WriteStartObject();
            json.WriteString("name", name);
            json.WriteString("bilevel_type", "optimistic");
            json.WriteString("status", StatusOf(result));
            json.WriteNull("difficulty");
            json.WriteNumberOrNull("objective_value", model.Leader.Sign * result.Objective);
            json.WriteNumbers("upper_level_decisions", ValuesOf(model.Leader.Variables, solution));
            json.WriteNumbers("lower_level_decisions", ValuesOf(model.Followers.SelectMany(level => level.Variables), solution));
            json.WriteString("objective_sense", model.Leader.Sense == Sense.Minimize ? "minimize" : "maximize");
            json.WriteNumberOrNull("objective_bound", model.Leader.Sign * result.Bound);
            json.WriteString("solver_status", ResultJson.NameOf(result.Status));
            json.WriteNumbers("duals", solution?.Followers.SelectMany(follower => follower.Duals));
            json.WriteEndObject();
        }

        stream.Write("\n"u8);
    }

    private static string StatusOf(Result result) =>
        result.Status is not (Status.Limit or Status.Unproven) ? ResultJson.NameOf(result.Status)
        : result.Solution is null ? "open"
        : "feasible";

    private static IEnumerable<KeyValuePair<string, double>>? ValuesOf(IEnumerable<Variable> variables, Solution? solution) =>
        solution is null
            ? null
            : variables.Select(variable => KeyValuePair.Create(variable.Name, solution.Values[variable.Name]));
}
