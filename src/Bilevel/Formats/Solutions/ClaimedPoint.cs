using System.Collections.ObjectModel;
using Bilevel.Formats;

namespace Bilevel;

/// <summary>
/// Values that someone gives for a model's variables, to be checked or started from. Nothing about them is verified.
/// </summary>
public sealed class ClaimedPoint
{
    /// <summary>Makes a point from copies of the dictionaries.</summary>
    /// <param name="values">Values by name of variable.</param>
    /// <param name="duals">Duals by name of row.</param>
    /// <param name="objective">The leader's objective, in the model's own sense and with its constant.</param>
    /// <exception cref="ModelException">A number is not finite.</exception>
    public ClaimedPoint(
        IReadOnlyDictionary<string, double> values, IReadOnlyDictionary<string, double>? duals = null, double? objective = null)
    {
        ArgumentNullException.ThrowIfNull(values);
        Values = Copy(values);
        Duals = duals is null ? ReadOnlyDictionary<string, double>.Empty : Copy(duals);
        Objective = objective is double value ? Finite("objective", value) : null;
    }

    /// <summary>The values that were given, by name of variable.</summary>
    public IReadOnlyDictionary<string, double> Values { get; }

    /// <summary>The duals that were given, by name of row; often none.</summary>
    public IReadOnlyDictionary<string, double> Duals { get; }

    /// <summary>
    /// The leader's objective that is claimed, if any, in the model's own sense. A BOBILib file from another program does not
    /// tell the sense, and gives the objective as minimised.
    /// </summary>
    public double? Objective { get; }

    /// <summary>Whether <see cref="Objective"/> is stated as minimised, whatever the model's sense.</summary>
    internal bool IsObjectiveMinimized { get; init; }

    /// <summary>The claimed objective in this model's own sense, which is the one to compare.</summary>
    internal double? ObjectiveFor(Model model) => IsObjectiveMinimized ? model.Leader.Sign * Objective : Objective;

    /// <summary>The variable that a name in <see cref="Values"/> stands for.</summary>
    /// <exception cref="ModelException">The model has none.</exception>
    internal Variable VariableOf(string name, Model model) => model.FindVariable(name) ?? throw Place(
        Values,
        name,
        $"The model has no variable {Characters.Quote(name)}.",
        Spelling.Suggest(name, model.Variables.Select(known => known.Name), "Give values for this model's variables only."));

    /// <summary>The row that a name in <see cref="Duals"/> stands for.</summary>
    /// <exception cref="ModelException">No follower has it.</exception>
    internal Row RowOf(string name, Model model) => model.FindRow(name) is { Level.IsLeader: false } row ? row : throw Place(
        Duals,
        name,
        $"No follower has a row {Characters.Quote(name)}.",
        Spelling.Suggest(
            name,
            model.Followers.SelectMany(follower => follower.Rows).Select(known => known.Name),
            "Give duals for the followers' rows only."));

    /// <summary>A fault of the point as a whole, placed in its file if it has one.</summary>
    internal ModelException Error(string problem, string remedy) => Place(Values, null, problem, remedy);

    private static ModelException Place(IReadOnlyDictionary<string, double> numbers, string? name, string problem, string remedy)
    {
        var fault = new ModelException(problem, remedy);
        return numbers is PlacedNumbers placed ? placed.Place(fault, name) : fault;
    }

    // What was read from a file no longer changes, and a copy would lose its lines.
    private static ReadOnlyDictionary<string, double> Copy(IReadOnlyDictionary<string, double> numbers) =>
        numbers as PlacedNumbers ?? numbers.ToDictionary(pair => pair.Key, pair => Finite(pair.Key, pair.Value)).AsReadOnly();

    private static double Finite(string name, double value) => double.IsFinite(value)
        ? value
        : throw new ModelException($"The value of '{name}' is not a finite number.", "Give a number, or leave it out.");
}
