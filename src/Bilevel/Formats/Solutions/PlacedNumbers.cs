using System.Collections.ObjectModel;

namespace Bilevel.Formats;

/// <summary>
/// Finite numbers by name that know their lines in a file. The lines are kept in the dictionary itself, since that alone is
/// what <see cref="SolveOptions.Start"/> is given.
/// </summary>
internal sealed class PlacedNumbers(string file) : ReadOnlyDictionary<string, double>(new Dictionary<string, double>())
{
    private readonly Dictionary<string, int> lines = [];

    /// <summary>Adds a number, unless the name has one. Only the reader of the file may.</summary>
    public bool TryPlace(string name, double value, int line) => lines.TryAdd(name, line) && Dictionary.TryAdd(name, value);

    /// <summary>The fault, placed at the line of this name, or else in the file as a whole.</summary>
    public ModelException Place(ModelException fault, string? name) => fault.At(file, name is null ? null : lines[name]);
}
