using Bilevel.Reformulation;

namespace Bilevel.Methods;

/// <summary>
/// How the parts of a layout meet the whole: the linking rows by column, the sizes that their values and prices are likely to
/// have, and the choices of the integer columns. Literals mean the same in a part as in the whole program.
/// </summary>
internal sealed class Links
{
    // A budget's price is branched on in steps of this share of its typical value.
    private const double PriceStep = 1.0 / 1024;

    private static readonly List<Entry> None = [];

    private readonly Dictionary<int, List<Entry>> byColumn = [];
    private readonly Dictionary<int, int> choices = [];
    private readonly ComplementarityProgram whole;

    public Links(PartLayout layout, ComplementarityProgram whole)
    {
        (Layout, this.whole) = (layout, whole);
        foreach (int row in layout.Families.SelectMany(family => family.Members).Concat(layout.Rest))
        {
            foreach (Entry entry in layout.Quantities[row].Terms ?? [])
            {
                (byColumn.GetValueOrDefault(entry.Column) ?? (byColumn[entry.Column] = [])).Add(new(row, entry.Value));
            }
        }

        foreach (var (index, column) in whole.Integers.Index())
        {
            choices[whole.Blocks[column.Block].Quantities[column.Variable]] = whole.Pairs.Length + index;
        }

        FirstPrice = whole.Pairs.Length + whole.Integers.Length;
        foreach (var (index, column) in layout.BudgetPrices.Index())
        {
            choices[column] = FirstPrice + index;
        }
    }

    public PartLayout Layout { get; }

    /// <summary>After the whole program's choices come the budgets' prices, whose ranges may be split.</summary>
    public int FirstPrice { get; }

    /// <summary>A power of two that is typical of the objective's terms.</summary>
    public double CostUnit => whole.Unit;

    /// <summary>A column's entries, each with the quantity of its row.</summary>
    public List<Entry> Of(int column) => byColumn.GetValueOrDefault(column, None);

    /// <summary>A column's entries in some rows, which are in order, each with its row's place among them.</summary>
    public Entry[] Of(int column, int[] rows) =>
        [.. from entry in Of(column)
            let place = Array.BinarySearch(rows, entry.Column)
            where place >= 0
            select new Entry(place, entry.Value)];

    public double EntryOf(int column, int row) => Of(column).Find(entry => entry.Column == row).Value;

    /// <summary>The rows in which some columns have entries, in order.</summary>
    public int[] Touching(IEnumerable<int> columns) =>
        [.. columns.SelectMany(Of).Select(entry => entry.Column).Distinct().Order()];

    public double CostOf(int column) => Layout.Costs.GetValueOrDefault(column).Value;

    /// <summary>The choice of an integer column, of a budget's price or of a copy of either; else -1.</summary>
    public int ChoiceOf(int quantity) =>
        Layout.Quantities[quantity].Terms is null ? choices.GetValueOrDefault(Layout.OriginalOf(quantity), -1) : -1;

    /// <summary>The choice by which a list splits the range of a continuous column. These come last.</summary>
    public int RangeChoiceOf(int column) => FirstPrice + Layout.BudgetPrices.Count + Layout.OriginalOf(column);

    /// <summary>What literals count of a column with a choice, given where it is and what 1 of it is there.</summary>
    public IntegerColumn StepsOf(int quantity, Target at) => Layout.Quantities[quantity].IsInteger
        ? new(at.Block, at.Variable, at.Value)
        : new(at.Block, at.Variable, at.Value * PriceStep * TypicalValue(quantity)) { IsContinuous = true };

    /// <summary>A power of two.</summary>
    public double TypicalValue(int quantity) => 1 / whole.LocationOf(Layout.OriginalOf(quantity)).Value;
}
