namespace Bilevel.Formats;

/// <summary>Reads an MPS file: finds its sections and comments, and hands each line of data to its section.</summary>
internal sealed class MpsReader
{
    // One more than the fixed columns have.
    private const int UsualFields = 7;

    private readonly FlatProgram program = new();
    private readonly TextSource source;
    private readonly bool isFixed;
    private readonly MpsMatrix matrix;
    private readonly MpsBounds bounds;
    private readonly MpsProducts products;
    private readonly HashSet<Section> seen = [];
    private Section section;

    private MpsReader(TextSource source, bool isFixed)
    {
        (this.source, this.isFixed) = (source, isFixed);
        matrix = new(program, source);
        bounds = new(program, source);
        products = new(program, source);
    }

    private enum Section
    {
        None,
        Name,
        ObjSense,
        ObjName,
        Rows,
        Columns,
        Rhs,
        Ranges,
        Bounds,
        Sets,
        Triangle,
        Square,
        EndData,
    }

    /// <summary>
    /// Splits lines at blanks, which reads free files and fixed ones alike unless a name holds a space. If that fails the
    /// fixed columns are tried, and if both fail the attempt that got further says why.
    /// </summary>
    public static FlatProgram Read(string path, Reading reading)
    {
        try
        {
            return Read(path, reading, isFixed: false);
        }
        catch (ModelException free) when (free.Line is not null)
        {
            try
            {
                return Read(path, reading, isFixed: true);
            }
            catch (ModelException fault) when (!(fault.Line > free.Line))
            {
                throw free;
            }
        }
    }

    private static FlatProgram Read(string path, Reading reading, bool isFixed)
    {
        List<string> warnings = [];
        using TextSource source = TextSource.Open(path, reading with { OnWarning = warnings.Add });
        var reader = new MpsReader(source, isFixed);
        reader.ReadLines();
        warnings.ForEach(warning => reading.OnWarning?.Invoke(warning));
        return reader.program;
    }

    private string? Unsupported(ReadOnlySpan<char> word) =>
        word.IsAny("QSECTION", "QCMATRIX") ? "quadratic terms of rows"
        : word.IsAny("QUADOBJ", "QMATRIX", "SOS", "SETS") && section == Section.EndData ? "products after ENDATA"
        : word.IsAny("CSECTION", "INDICATORS", "GENCONS", "PWLOBJ", "LAZYCONS", "USERCUTS") ? "special constraints"
        : null;

    private void ReadLines()
    {
        Span<Range> room = new Range[UsualFields];
        while (source.TryReadLine(out ReadOnlySpan<char> line))
        {
            Fields fields = Fields.Split(line, room);
            while (fields.Count == room.Length)
            {
                room = new Range[2 * room.Length];
                fields = Fields.Split(line, room);
            }

            if (fields.Count > 0 && (line[0] == '*' || fields[0] is "*"))
            {
                Notes.Collect(line[(line.IndexOf('*') + 1)..], source.Line, program);
            }
            else if (fields.Count > 0 && !TryReadHeader(WithoutComment(fields, 1), isIndented: Characters.IsBlank(line[0])))
            {
                ReadData(WithoutComment(isFixed && section >= Section.Rows ? FixedColumns.Split(line, room, source) : fields, 2));
            }

            if (section == Section.Columns && !isFixed)
            {
                matrix.ReadUsualEntries();
            }
        }

        if (section != Section.EndData)
        {
            throw source.Error("The file ends before ENDATA.", "Check that it is whole, and that it is an MPS file.");
        }

        matrix.Finish();
        bounds.Finish();
        products.Finish();
    }

    /// <summary>Names may begin with $ or * too, so a comment is such a field that names nothing.</summary>
    private Fields WithoutComment(Fields fields, int first)
    {
        for (int k = first; k < fields.Count; k++)
        {
            if (fields[k][0] is '$' or '*' && !(k == 1 && section == Section.Rows && fields[0].Length == 1)
                && !matrix.HasRow(fields[k]) && !program.Columns.Contains(fields[k]))
            {
                return fields.Take(k);
            }
        }

        return fields;
    }

    /// <summary>Columns may be named RHS or RANGES, so a header is known by having fewer fields than any data.</summary>
    private bool TryReadHeader(Fields fields, bool isIndented)
    {
        if (isIndented && fields.Count > 2 && section is >= Section.Rows and < Section.EndData)
        {
            return false;
        }

        ReadOnlySpan<char> word = fields[0].TrimEnd(':');
        bool isShort = fields.Count == 1 || (fields.Count == 2 && !isIndented);
        if ((isShort || (!isIndented && word.Is("CSECTION"))) && Unsupported(word) is { } content)
        {
            throw source.Error(
                $"The section {word} holds {content}, which are not supported.", "State the model with linear rows only.");
        }

        if (section == Section.EndData)
        {
            source.WarnOnce("after", "The text after ENDATA was ignored.");
            return true;
        }

        Section next = word.Is("NAME") && MayBeNamed(isIndented) ? Section.Name
            : fields.Count > 2 ? Section.None
            : word.IsAny("OBJSENSE", "OBJSENS") ? Section.ObjSense
            : word.Is("OBJNAME") && section < Section.Rows ? Section.ObjName
            : fields.Count > 1 ? Section.None
            : word.Is("ROWS") ? Section.Rows
            : word.Is("COLUMNS") ? Section.Columns
            : word.Is("RHS") ? Section.Rhs
            : word.Is("RANGES") ? Section.Ranges
            : word.Is("BOUNDS") ? Section.Bounds
            : word.IsAny("SOS", "SETS") ? Section.Sets
            : word.Is("QUADOBJ") ? Section.Triangle
            : word.Is("QMATRIX") ? Section.Square
            : word.Is("ENDATA") ? Section.EndData
            : Section.None;
        if (next == Section.None)
        {
            return false;
        }

        Enter(next, word);
        if (fields.Count == 2 && next != Section.Name)
        {
            ReadSetting(fields[1]);
        }

        return true;
    }

    /// <summary>NAME may follow OBJSENSE, as PuLP writes it, or OBJNAME. It may also be the name that OBJNAME gives.</summary>
    private bool MayBeNamed(bool isIndented) => section is Section.None or Section.ObjSense
        || (section == Section.ObjName && !isIndented && program.ObjectiveName != "");

    private void Enter(Section next, ReadOnlySpan<char> word)
    {
        if (!seen.Add(next) || (next > Section.Rows && !seen.Contains(Section.Rows)))
        {
            throw source.Error(
                $"The section {word} is repeated or out of place.",
                "Give ROWS, COLUMNS, RHS, RANGES and BOUNDS once each, in this order.");
        }

        section = next;
    }

    private void ReadData(Fields fields)
    {
        switch (section)
        {
            case Section.ObjSense or Section.ObjName when fields.Count == 1:
                ReadSetting(fields[0]);
                break;
            case Section.Rows when fields.Count > 1:
                matrix.ReadRow(fields);
                break;
            case Section.Columns when fields.Count > 1:
                matrix.ReadEntries(fields);
                break;
            case Section.Rhs or Section.Ranges when fields.Count > 1:
                matrix.ReadSides(fields, isRange: section == Section.Ranges);
                break;
            case Section.Bounds when fields.Count > 1:
                bounds.Read(fields);
                break;
            case Section.Sets when fields.Count > 0:
                products.ReadSet(fields);
                break;
            case Section.Triangle or Section.Square:
                products.ReadEntry(fields, isTriangle: section == Section.Triangle);
                break;
            default:
                throw source.Error(
                    $"{Characters.Quote(fields.Count > 0 ? fields[0] : "")} starts neither a section nor a whole line of data.",
                    "Check the spelling, and that the file is whole. Sections are ROWS, COLUMNS, RHS, RANGES and BOUNDS.");
        }
    }

    private void ReadSetting(ReadOnlySpan<char> value)
    {
        if (section == Section.ObjName)
        {
            program.ObjectiveName = value.ToString();
            return;
        }

        program.Sense = Senses.Parse(value) ?? throw source.Error($"{Characters.Quote(value)} is no sense.", "Write MIN or MAX.");
        if (program.Sense == Sense.Maximize)
        {
            source.WarnOnce("sense", "The leader maximises, as OBJSENSE says. MibS ignores that section and minimises.");
        }
    }
}
