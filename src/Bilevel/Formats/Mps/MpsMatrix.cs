using System.Runtime.InteropServices;
using Bilevel.Modeling;

namespace Bilevel.Formats;

/// <summary>The ROWS, COLUMNS, RHS and RANGES sections of an MPS file.</summary>
internal sealed class MpsMatrix(FlatProgram program, TextSource source)
{
    // What FindRow gives for the N rows.
    private const int ObjectiveRow = -1;
    private const int DroppedRow = -2;
    private const int NoRow = -3;

    private readonly List<char> types = [];
    private readonly Dictionary<int, Number?> ranges = [];
    private readonly UsualLines usual = new();
    private readonly MpsSet rhsSet = new("RHS", source);
    private readonly MpsSet rangeSet = new("RANGES", source);
    private Number? objectiveRhs;
    private bool hasObjective;
    private bool isInIntegerBlock;
    private int column = -1;

    // These are made at their first use, when ROWS is over. The objective is the last row of the entries.
    private MpsEntries Entries => field ??= new(program.Rows.Count + 1);

    private Number?[] RightSides => field ??= new Number?[program.Rows.Count];

    public bool HasRow(ReadOnlySpan<char> name) => TryFindRow(name) != NoRow;

    public void ReadRow(Fields fields)
    {
        char type = fields[0] is [char letter] ? char.ToUpperInvariant(letter) : '?';
        if (fields.Count != 2 || type is not ('N' or 'L' or 'G' or 'E'))
        {
            throw source.Error("This line of ROWS is not a type and a name.", "Write N, L, G or E, and then the row's name.");
        }

        string name = fields[1].ToString();
        if (HasRow(name))
        {
            throw source.Error($"There is already a row named {Characters.Quote(name)}.", "Give each row its own name.");
        }

        if (type != 'N')
        {
            program.Rows.Add(new(name) { Line = source.Line });
            types.Add(type);
        }
        else if (!hasObjective && (program.ObjectiveName == "" || program.ObjectiveName == name))
        {
            (program.ObjectiveName, hasObjective) = (name, true);
        }
        else
        {
            program.DroppedRows.Add(name);
            source.WarnOnce(
                "free", $"The N row {Characters.Quote(name)} is not the objective. Such rows bind nothing and were dropped.");
        }
    }

    public void ReadEntries(Fields fields)
    {
        if (fields.Count >= 3 && fields[1][0] is 'M' or 'm' or '\'' or '"'
            && fields[1].IsAny("'MARKER'", "MARKER", "\"MARKER\"") && !HasRow(fields[1]))
        {
            ReadMarker(fields[fields.Count - 1].Trim("'\""));
            return;
        }

        if (fields.Count % 2 == 0)
        {
            throw source.Error(
                "This line of COLUMNS has the wrong number of fields.", "Write a column, then pairs of row and number.");
        }

        WarnOfManyPairs(fields);
        SelectColumn(fields[0]);
        for (int k = 1; k < fields.Count; k += 2)
        {
            AddEntry(FindRow(fields[k]), fields[k], source.ReadCoefficient(fields[k + 1]));
        }
    }

    /// <summary>Goes on through COLUMNS for as long as the lines are <see cref="UsualLines"/> that name rows.</summary>
    public void ReadUsualEntries()
    {
        Span<int> rows = stackalloc int[UsualLines.BatchSize];
        while (source.Ahead(1) is var text && usual.Split(text) is { IsEmpty: false } pairs)
        {
            for (int k = 0; k < pairs.Length; k++)
            {
                rows[k] = TryFindRow(text[pairs[k].Row]);
            }

            // A word that names no row may start a comment.
            int unknown = rows[..pairs.Length].IndexOf(NoRow);
            int count = unknown < 0 ? pairs.Length : pairs[unknown].Length > 0 ? unknown : unknown - 1;
            for (int k = 0; k < count; k++)
            {
                if (pairs[k].Length > 0)
                {
                    source.Skip(pairs[k].Length, lines: 1);
                    SelectColumn(text[pairs[k].Column]);
                }

                AddEntry(rows[k], text[pairs[k].Row], pairs[k].Value);
            }

            if (unknown >= 0)
            {
                return;
            }
        }
    }

    /// <summary>Reads a line of RHS or RANGES: perhaps the name of a set, then pairs of row and number.</summary>
    public void ReadSides(Fields fields, bool isRange)
    {
        WarnOfManyPairs(fields);
        int first = fields.Count % 2;
        if (first == 1 && !(isRange ? rangeSet : rhsSet).Includes(fields[0]))
        {
            return;
        }

        for (int k = first; k < fields.Count; k += 2)
        {
            int row = FindRow(fields[k]);
            if (row >= 0)
            {
                ref Number? side =
                    ref isRange ? ref CollectionsMarshal.GetValueRefOrAddDefault(ranges, row, out _) : ref RightSides[row];
                SetOnce(ref side, source.ReadBound(fields[k + 1]), fields[k]);
                program.Rows[row].Line = source.Line;
            }
            else if (row == ObjectiveRow && isRange)
            {
                source.WarnOnce("range", "A range on the objective means nothing and was ignored.");
            }
            else if (row == ObjectiveRow)
            {
                SetConstant(source.ReadCoefficient(fields[k + 1]));
            }
        }
    }

    /// <summary>Gives each row its terms, and turns its type, right-hand side and range into bounds.</summary>
    public void Finish()
    {
        if (!hasObjective && program.ObjectiveName != "")
        {
            throw source.Error(
                $"OBJNAME names {Characters.Quote(program.ObjectiveName)}, which is no N row.", "Name an N row of ROWS.");
        }

        Term[][] terms = Entries.DealOut(source.Reading.Cancellation);
        program.Objective = terms[^1];
        for (int row = 0; row < types.Count; row++)
        {
            source.Reading.Cancellation.ThrowIfCancellationRequested();
            program.Rows[row].Terms = terms[row];
            Number rhs = RightSides[row] ?? 0;
            Number range = ranges.GetValueOrDefault(row) ?? (types[row] == 'E' ? 0 : double.PositiveInfinity);
            Number width = range.Value < 0 ? -range : range;
            bool reachesDown = types[row] == 'L' || (types[row] == 'E' && range.Value < 0);
            Number reach = reachesDown ? -width : width;
            Number far = double.IsInfinity(reach.Value) ? reach : rhs + reach;
            (program.Rows[row].Lower, program.Rows[row].Upper) = reachesDown ? (far, rhs) : (rhs, far);
        }
    }

    private void AddEntry(int row, ReadOnlySpan<char> name, Number value)
    {
        if (row != DroppedRow && !Entries.TryAdd(row == ObjectiveRow ? program.Rows.Count : row, column, value))
        {
            throw source.Error(
                $"Column {Characters.Quote(program.Columns[column].Name)} has a second entry in row {Characters.Quote(name)}.",
                "Keep one, or write their sum.");
        }
    }

    private void WarnOfManyPairs(Fields fields)
    {
        if (fields.Count > 5)
        {
            source.WarnOnce(
                "pairs", "This line has more than two pairs of row and number. All were read; some readers take two.");
        }
    }

    private void SetConstant(Number rhs)
    {
        SetOnce(ref objectiveRhs, rhs, program.ObjectiveName);
        program.Constant = -rhs;
        if (rhs.Value != 0)
        {
            source.WarnOnce("constant", $"The objective's RHS was read as the constant {-rhs}. MibS ignores it.");
        }
    }

    private void SetOnce(ref Number? place, Number value, ReadOnlySpan<char> row) => place = place is null || place == value
        ? value
        : throw source.Error($"Row {Characters.Quote(row)} is given a second value in this section.", "Keep one of the two.");

    private void ReadMarker(ReadOnlySpan<char> kind) => isInIntegerBlock = kind.IsAny("INTORG", "INTEND")
        ? kind.Is("INTORG")
        : throw source.Error(
            $"The marker {Characters.Quote(kind)} is not supported.", "Use 'INTORG' and 'INTEND' only; SOS sets cannot be read.");

    private void SelectColumn(ReadOnlySpan<char> name)
    {
        if (column >= 0 && name.SequenceEqual(program.Columns[column].Name))
        {
            return;
        }

        column = program.Columns.IndexOf(name);
        if (column < 0)
        {
            column = program.Columns.Add(new(name.ToString()) { IsInteger = isInIntegerBlock, Line = source.Line });
            return;
        }

        program.Columns[column].IsInteger |= isInIntegerBlock;
        Entries.AllowReturns(source.Reading.Cancellation);
        source.WarnOnce(
            "split", $"The entries of column {Characters.Quote(name)} are not together. They were read as one column.");
    }

    private int TryFindRow(ReadOnlySpan<char> name) =>
        program.Rows.IndexOf(name) is >= 0 and int row ? row
        : hasObjective && name.SequenceEqual(program.ObjectiveName) ? ObjectiveRow
        : program.DroppedRows.GetAlternateLookup<ReadOnlySpan<char>>().Contains(name) ? DroppedRow
        : NoRow;

    private int FindRow(ReadOnlySpan<char> name) => TryFindRow(name) is not NoRow and int row ? row : throw source.Error(
        $"There is no row named {Characters.Quote(name)}.",
        Spelling.Suggest(name, program.Rows.Names.Prepend(program.ObjectiveName), "List each row in ROWS."));
}
