using System.Globalization;

namespace Bilevel.Formats;

/// <summary>
/// Reads every dialect of AUX with one grammar: keys (N, M, LC, LR, LO, OS, IC, IB) and sections (@VARSBEGIN and so on) in
/// any order. Unlike MibS it skips no unknown word, since a skipped keyword silently gives another problem.
/// </summary>
internal sealed class AuxReader(TextSource source, FlatProgram program)
{
    private readonly AuxContent content = new();
    private (int Value, int Line)? columnCount;
    private (int Value, int Line)? rowCount;
    private string line = "";
    private int position;

    // A word is looked at several times before it is taken.
    private string peeked = "";

    public AuxContent Read()
    {
        while (Peek() is { } word)
        {
            position += word.Length;
            ReadKeyword(word);
        }

        CheckCount(columnCount, content.Columns.Count, "variables", "N or @NUMVARS");
        CheckCount(rowCount, content.Rows.Count, "rows", "M or @NUMCONSTRS");
        CheckCount(columnCount, content.Costs.Count, "objective coefficients", "N or @NUMVARS");
        if (content.Sense is null && !content.HasSections && content.Columns.Count > 0)
        {
            source.WarnOnce("sense", "There is no OS line, so the follower minimises.");
        }

        return content;
    }

    private void ReadKeyword(string word)
    {
        switch (word.ToUpperInvariant())
        {
            case "N" or "@NUMVARS":
                columnCount = ReadCount(word, columnCount);
                break;
            case "M" or "@NUMCONSTRS" or "@NUMCONSTR" or "@NUMCONSTS":
                rowCount = ReadCount(word, rowCount);
                break;
            case "LC":
                content.Columns.Add(ReadName(program.Columns, word, fieldsAfter: 0));
                break;
            case "LR":
                content.Rows.Add(ReadName(program.Rows, word, fieldsAfter: 0));
                break;
            case "LO":
                content.Costs.Add(source.ReadCoefficient(ReadValue(word)));
                break;
            case "IC":
                content.InterdictionCosts.Add(source.ReadCoefficient(ReadValue(word)));
                break;
            case "IB":
                content.InterdictionBudget = content.InterdictionBudget is null
                    ? source.ReadBound(ReadValue(word))
                    : throw Repeated(word);
                break;
            case "OS" or "@OBJSENSE" or "@OBJESENSE":
                content.Sense = content.Sense is null ? ReadSense(word) : throw Repeated(word);
                break;
            case "@VARSBEGIN":
                ReadVariables();
                break;
            case "@CONSTRSBEGIN" or "@CONSTRBEGIN" or "@CONSTSBEGIN":
                ReadRows();
                break;
            case "@VARSEND" or "@CONSTRSEND" or "@CONSTREND" or "@CONSTSEND":
                break;
            case "@NAME" or "@MPS" or "@LP":
                // Real files name models that are not there, so the rest of the line is not used.
                position = Peek() is [not '@', ..] ? line.Length : position;
                break;
            default:
                throw source.Error(
                    $"{Characters.Quote(word)} is no keyword of an AUX file.",
                    "Use N, M, LC, LR, LO and OS, or @NUMVARS, @NUMCONSTRS, @VARSBEGIN and @CONSTRSBEGIN. # starts a comment.");
        }
    }

    private void ReadVariables()
    {
        content.HasSections = true;
        while (ListGoesOn(program.Columns, isFull: content.Columns.Count >= columnCount?.Value))
        {
            content.Columns.Add(ReadName(program.Columns, "@VARSBEGIN", fieldsAfter: 1));
            AuxEntry name = content.Columns[^1];
            if (Peek() is not { } cost || (source.Line > name.Line && !Numerals.TryParse(cost, out _)))
            {
                throw source.Error(
                    $"{Characters.Quote(name.Text)} has no objective coefficient.",
                    "Write one after it, 0 if it has no cost.",
                    name.Line);
            }

            content.Costs.Add(source.ReadCoefficient(ReadValue(name.Text)));
        }
    }

    private void ReadRows()
    {
        content.HasSections = true;
        while (ListGoesOn(program.Rows, isFull: content.Rows.Count >= rowCount?.Value))
        {
            content.Rows.Add(ReadName(program.Rows, "@CONSTRSBEGIN", fieldsAfter: 0));
        }
    }

    /// <summary>
    /// A list needs no end marker: the next keyword ends it, unless the model has that name and the list has room.
    /// </summary>
    private bool ListGoesOn<T>(NameTable<T> table, bool isFull)
        where T : FlatItem =>
        Peek() is { } word && (isFull
            ? word[0] != '@' && !word.AsSpan().IsAny("N", "M", "LC", "LR", "LO", "OS", "IC", "IB")
            : word[0] != '@' || table.Contains(word));

    /// <summary>Reads one word, or several where the rest of the line spells a name with spaces, as fixed MPS allows.</summary>
    private AuxEntry ReadName<T>(NameTable<T> table, string keyword, int fieldsAfter)
        where T : FlatItem
    {
        const int LongestLine = 200;
        string word = ReadValue(keyword);
        int start = position - word.Length;
        ReadOnlySpan<char> rest = line.Length > LongestLine ? word : line.AsSpan(start).TrimEnd();
        ReadOnlySpan<char> whole = fieldsAfter == 0 ? rest : rest[..(rest.LastIndexOfAny(' ', '\t') + 1)].TrimEnd();
        if (whole.Length <= word.Length || !table.Contains(whole))
        {
            return new(word, source.Line);
        }

        position = start + whole.Length;
        return new(whole.ToString(), source.Line);
    }

    private (int Value, int Line) ReadCount(string keyword, (int Value, int Line)? earlier)
    {
        string text = earlier is null ? ReadValue(keyword) : throw Repeated(keyword);
        return int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out int count)
            ? (count, source.Line)
            : throw source.Error($"{Characters.Quote(text)} after {keyword} is not a count.", "Write a whole number, 0 or more.");
    }

    private Sense ReadSense(string keyword)
    {
        string text = ReadValue(keyword);
        Sense sense = Senses.Parse(text) ?? (Numerals.TryParse(text, out var sign) && Math.Abs(sign.Value) == 1
            ? sign.Value > 0 ? Sense.Minimize : Sense.Maximize
            : throw source.Error(
                $"{Characters.Quote(text)} is no sense.", "Write 1 or MIN to minimise, and -1 or MAX to maximise."));
        if (sense == Sense.Maximize && keyword[0] == '@')
        {
            source.WarnOnce(
                "sense", $"The follower maximises, as {keyword} says. Some readers ignore that keyword and minimise.");
        }

        return sense;
    }

    private string ReadValue(string keyword)
    {
        string word = Peek()
            ?? throw source.Error($"The file ends after {Characters.Quote(keyword)}.", "Check that it is whole.");
        position += word.Length;
        return word;
    }

    /// <summary>The next word, before which the position then stands; null at the end of the file.</summary>
    private string? Peek()
    {
        source.Reading.Cancellation.ThrowIfCancellationRequested();
        while (true)
        {
            ReadOnlySpan<char> word = Fields.Next(line, ref position);
            if (!word.IsEmpty && (word[0] != '#' || program.Columns.Contains(word) || program.Rows.Contains(word)))
            {
                position -= word.Length;
                return word.SequenceEqual(peeked) ? peeked : peeked = word.ToString();
            }

            bool hasLine = source.TryReadLine(out ReadOnlySpan<char> next);
            (line, position) = (next.ToString(), 0);
            if (!hasLine)
            {
                return null;
            }
        }
    }

    private void CheckCount((int Value, int Line)? stated, int listed, string items, string keyword)
    {
        if (stated is not { } count)
        {
            throw source.Error(
                $"The number of the follower's {items} is not stated.",
                $"Give it after {keyword}. For no follower, write 'N 0' and 'M 0'.");
        }

        if (count.Value != listed)
        {
            throw source.Error(
                $"The follower is said to have {count.Value} {items}, but the file lists {listed}.",
                "Correct the count or the list, and check that the file is whole.",
                count.Line);
        }
    }

    private ModelException Repeated(string keyword) =>
        source.Error(
            $"{keyword} repeats what the file has already said.", "Keep one of the two. An AUX file holds one follower.");
}
