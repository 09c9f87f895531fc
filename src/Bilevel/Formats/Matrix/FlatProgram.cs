using Bilevel.Modeling;

namespace Bilevel.Formats;

/// <summary>
/// What an MPS or LP file holds: every variable, every row and one objective, with no word on levels.
/// The symbols of its terms are indices of columns.
/// </summary>
internal sealed class FlatProgram
{
    public const string NoSos2 = "SOS sets of type 2 are not supported.", Sos2Remedy = "Choose the segment with binaries.";

    public NameTable<FlatColumn> Columns { get; } = new();

    public NameTable<FlatRow> Rows { get; } = new();

    public Sense Sense { get; set; }

    public string ObjectiveName { get; set; } = "";

    public Term[] Objective { get; set; } = [];

    public Number Constant { get; set; }

    /// <summary>The N rows of an MPS file after the first, which bind nothing and which AUX indices do not count.</summary>
    public HashSet<string> DroppedRows { get; } = [];

    /// <summary>The comments that hold what the format cannot; see <see cref="Formats.Notes"/>.</summary>
    public List<(string Text, int Line)> Notes { get; } = [];

    /// <summary>Sets of columns of which at most one is not zero.</summary>
    public List<List<int>> Sos1Sets { get; } = [];
}

/// <summary>A column or a row: a name between two bounds.</summary>
internal abstract class FlatItem(string name)
{
    public string Name { get; set; } = name;

    public Number Lower { get; set; }

    public Number Upper { get; set; } = double.PositiveInfinity;

    /// <summary>The line that last set a bound, or else the first that named it.</summary>
    public int? Line { get; set; }
}

internal sealed class FlatColumn(string name) : FlatItem(name)
{
    public bool IsInteger { get; set; }
}

internal sealed class FlatRow(string name) : FlatItem(name)
{
    public Term[] Terms { get; set; } = [];
}
