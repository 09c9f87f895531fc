using System.Text.Encodings.Web;
using System.Text.Json;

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
            WriteNumber(json, "objective_value", model.Leader.Sign * result.Objective);
            WriteNumbers(json, "upper_level_decisions", ValuesOf(model.Leader.Variables, solution));
            WriteNumbers(json, "lower_level_decisions", ValuesOf(model.Followers.SelectMany(level => level.Variables), solution));
            json.WriteString("objective_sense", model.Leader.Sense == Sense.Minimize ? "minimize" : "maximize");
            WriteNumber(json, "objective_bound", model.Leader.Sign * result.Bound);
            json.WriteString("solver_status", result.Status.ToString().ToLowerInvariant());
            WriteNumbers(json, "duals", solution?.Followers.SelectMany(follower => follower.Duals));
            json.WriteEndObject();
        }

        stream.Write("\n"u8);
    }

    private static string StatusOf(Result result) => result.Status switch
    {
        Status.Optimal => "optimal",
        Status.Infeasible => "infeasible",
        Status.Unbounded => "unbounded",
        _ => result.Solution is null ? "open" : "feasible",
    };

    private static IEnumerable<KeyValuePair<string, double>>? ValuesOf(IEnumerable<Variable> variables, Solution? solution) =>
        solution is null
            ? null
            : variables.Select(variable => KeyValuePair.Create(variable.Name, solution.Values[variable.Name]));

    private static void WriteNumbers(Utf8JsonWriter json, string name, IEnumerable<KeyValuePair<string, double>>? numbers)
    {
        if (numbers is null)
        {
            json.WriteNull(name);
            return;
        }

        json.WriteStartObject(name);
        foreach (var (key, value) in numbers)
        {
            WriteNumber(json, key, value);
        }

        json.WriteEndObject();
    }

    private static void WriteNumber(Utf8JsonWriter json, string name, double? value)
    {
        if (value is double number && double.IsFinite(number))
        {
            // Adding zero turns -0 into 0.
            json.WriteNumber(name, number + 0.0);
        }
        else
        {
            json.WriteNull(name);
        }
    }
}
