using System.Globalization;

namespace Bilevel.Formats;

/// <summary>The follower's share of a <see cref="FlatProgram"/>: indices of columns and rows, and its objective.</summary>
internal sealed record FlatFollower(int[] Columns, int[] Rows, Number[] Costs, Sense Sense)
{
    /// <summary>Reads an AUX file against its program, which an interdiction file first expands.</summary>
    public static FlatFollower Read(TextSource source, FlatProgram program)
    {
        AuxContent content = new AuxReader(source, program).Read();
        if (content.InterdictionCosts.Count > 0 || content.InterdictionBudget is not null)
        {
            return Interdiction.Expand(program, content, source);
        }

        content.Rows.RemoveAll(row => program.DroppedRows.Contains(row.Text) && (content.HasSections || IndexIn(row) is null));
        bool byName = content.HasSections || content.Columns.Concat(content.Rows).Any(entry => IndexIn(entry) is null);
        return new(
            Find(content.Columns, program.Columns, "column", byName, source),
            Find(content.Rows, program.Rows, "row", byName, source),
            [.. content.Costs],
            content.Sense ?? Sense.Minimize);
    }

    /// <summary>Takes the entries as distinct indices below the count.</summary>
    public static int[] FindIndices(List<AuxEntry> entries, int count, string kind, TextSource source) =>
        Distinct(entries, kind, source, entry => IndexIn(entry) is long index && index >= 0 && index < count
            ? (int)index
            : throw source.Error(
                $"The {kind} index {Characters.Quote(entry.Text)} is out of range: the model has {count} {kind}s.",
                kind == "row" ? "Count rows from 0, leaving out the objective." : "Count columns from 0.",
                entry.Line));

    private static long? IndexIn(AuxEntry entry) =>
        long.TryParse(entry.Text, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out long index) ? index : null;

    /// <summary>
    /// LC and LR do not say whether they hold names or indices, and names may be numbers. Indices are the custom.
    /// </summary>
    private static int[] Find<T>(List<AuxEntry> entries, NameTable<T> table, string kind, bool preferNames, TextSource source)
        where T : FlatItem
    {
        bool areNames = !preferNames && entries.TrueForAll(entry => table.Contains(entry.Text));
        bool areIndices = entries.TrueForAll(entry => IndexIn(entry) >= 0 && IndexIn(entry) < table.Count);
        if (!preferNames && (areIndices || !areNames))
        {
            int[] indices = FindIndices(entries, table.Count, kind, source);
            if (areNames && !indices.SequenceEqual(entries.Select(entry => table.IndexOf(entry.Text))))
            {
                source.WarnOnce(
                    kind,
                    $"The {kind}s listed could be names or indices, and were read as indices. Sections hold names.",
                    entries[0].Line);
            }

            return indices;
        }

        return Distinct(entries, kind, source, entry => table.IndexOf(entry.Text) is >= 0 and int index
            ? index
            : throw source.Error(
                $"The model has no {kind} named {Characters.Quote(entry.Text)}.",
                Spelling.Suggest(entry.Text, table.Names, "Use the model's names, and do not mix them with indices."),
                entry.Line));
    }

    private static int[] Distinct(List<AuxEntry> entries, string kind, TextSource source, Func<AuxEntry, int> find)
    {
        HashSet<int> seen = [];
        return [.. entries.Select(entry =>
        {
            source.Reading.Cancellation.ThrowIfCancellationRequested();
            int index = find(entry);
            return seen.Add(index)
                ? index
                : throw source.Error($"The {kind} {Characters.Quote(entry.Text)} is listed twice.", "List it once.", entry.Line);
        })];
    }
}
