using Bilevel.Modeling;

namespace Bilevel.Formats;

/// <summary>Reads the CPLEX LP format with linear rows, and refuses the rest by name.</summary>
internal sealed class LpReader
{
    private readonly FlatProgram program = new();
    private readonly TextSource source;
    private readonly LpLexer lexer;
    private readonly LpAlgebra algebra;
    private readonly SplitNames splitNames;

    // The rows in order, with an empty name where they have none. Those are named last, when all names are known.
    private readonly List<FlatRow> rows = [];
    private readonly NameIndex rowNames = new();
    private readonly List<FlatColumn> binaries = [];

    private LpReader(TextSource source)
    {
        this.source = source;
        lexer = new(source, program);
        splitNames = new(source);
        algebra = new(lexer, program, splitNames);
    }

    public static FlatProgram Read(string path, Reading reading)
    {
        using TextSource source = TextSource.Open(path, reading);
        var reader = new LpReader(source);
        reader.ReadObjective();
        reader.ReadSections();
        reader.Finish();
        return reader.program;
    }

    /// <summary>Bounds the item by "item comparison value", or by "value comparison item".</summary>
    private static void Bound(FlatItem item, Token comparison, Number value, bool valueIsLeft)
    {
        bool isUpper = (comparison.Kind == TokenKind.AtMost) != valueIsLeft;
        item.Lower = comparison.Kind == TokenKind.Equal || !isUpper ? value : item.Lower;
        item.Upper = comparison.Kind == TokenKind.Equal || isUpper ? value : item.Upper;
        item.Line = comparison.Line;
    }

    private void ReadObjective()
    {
        if (lexer.Current.Kind != TokenKind.Heading)
        {
            throw lexer.Unexpected(
                "'Minimize' or 'Maximize'", "A CPLEX LP file starts with one of them. Comments start with '\\'.");
        }

        program.Sense = Senses.Parse(lexer.Take().Text) ?? Sense.Minimize;
        if (lexer.Current.Kind == TokenKind.Colon)
        {
            lexer.Take();
        }

        program.ObjectiveName = ReadLabel();
        (program.Objective, program.Constant) = algebra.ReadSum();
    }

    private void ReadSections()
    {
        while (true)
        {
            Token heading = lexer.Current.Kind == TokenKind.Heading
                ? lexer.Take()
                : throw lexer.Unexpected("'+', '-' or a section", "Join terms with + or -, and put 'Subject To' above the rows.");
            LpSection? section = LpHeadings.SectionOf(heading.Text.TrimEnd(':'));
            if (section == LpSection.End)
            {
                break;
            }

            while (lexer.IsInSection)
            {
                ReadStatement(section, heading);
            }
        }

        if (lexer.Current.Kind != TokenKind.End)
        {
            throw lexer.Error(
                lexer.Current, "The file goes on after 'End'.", "Remove the rest, or rename a variable called 'end'.");
        }
    }

    private void ReadStatement(LpSection? section, Token heading)
    {
        switch (section)
        {
            case LpSection.Rows:
                ReadRow();
                break;
            case LpSection.Bounds:
                ReadBounds();
                break;
            case LpSection.Integers:
                ReadListedVariable().IsInteger = true;
                break;
            case LpSection.Binaries:
                binaries.Add(ReadListedVariable());
                break;
            case LpSection.Sets:
                ReadSet();
                break;
            default:
                string content = heading.Text.StartsWith("semi", StringComparison.OrdinalIgnoreCase) ? "semi-continuous variables"
                    : heading.Text.StartsWith("sos", StringComparison.OrdinalIgnoreCase) ? "SOS sets of type 2"
                    : "special constraints";
                throw lexer.Error(
                    heading,
                    $"The section {heading.Text} holds {content}, which are not supported.",
                    "State the model with linear rows only.");
        }
    }

    private string ReadLabel()
    {
        if (!lexer.IsAtLabel)
        {
            return "";
        }

        string name = lexer.Take().Text.ToString();
        lexer.Take();
        return name;
    }

    // As in "name: S1:: x:1 y:2".
    private void ReadSet()
    {
        const string Form = "Write a set as 'name: S1:: x:1 y:2'.";
        Token first = lexer.Current;
        string word = lexer.IsAtLabel ? ReadLabel() : throw lexer.Unexpected("a set or a member", Form);
        if (lexer.Current.Kind == TokenKind.Colon)
        {
            lexer.Take();
            program.Sos1Sets.Add(first.Is("S1") ? [] : throw lexer.Error(first, FlatProgram.NoSos2, FlatProgram.Sos2Remedy));
        }
        else if (!lexer.IsAtLabel)
        {
            algebra.ReadNumber();
            (program.Sos1Sets.LastOrDefault() ?? throw lexer.Error(first, "This variable is in no set.", Form))
                .Add(program.Columns.IndexOf(word) is >= 0 and int column ? column : throw lexer.Error(
                    first, $"There is no variable named {Characters.Quote(word)}.", Spelling.Suggest(
                        word, program.Columns.Names, Form)));
        }
    }

    private void ReadRow()
    {
        Token first = lexer.Current;
        var row = new FlatRow(ReadLabel()) { Lower = double.NegativeInfinity };
        if (row.Name != "" && !rowNames.TryAdd(row.Name))
        {
            throw lexer.Error(
                first, $"There is already a row named {Characters.Quote(row.Name)}.", "Give each row its own name.");
        }

        rows.Add(row);
        bool isEmpty = lexer.Current.IsComparison;
        (row.Terms, Number constant) = algebra.ReadSum();
        Token comparison = ReadComparison();
        if (row.Terms.Length == 0 && !isEmpty)
        {
            constant = ReadAfterNumber(row, constant, comparison);
        }
        else
        {
            ReadRightSide(row, comparison);
        }

        if (constant.Value != 0)
        {
            row.Terms = [.. row.Terms, new(constant, Symbol.One)];
            source.WarnOnce(
                "constant",
                "A constant beside a row's variables was moved to its other side. HiGHS drops such constants.",
                first.Line);
        }
    }

    /// <summary>Reads the rest of a row that began with a number and a comparison, and gives the constant of its body.</summary>
    private Number ReadAfterNumber(FlatRow row, Number number, Token comparison)
    {
        (row.Terms, Number constant) = lexer.IsInSection && !lexer.IsAtLabel ? algebra.ReadSum() : ([], algebra.ReadNumber());
        if (row.Terms.Length == 0 && !lexer.Current.IsComparison)
        {
            Bound(row, comparison, constant, valueIsLeft: false);
            return number;
        }

        Bound(row, comparison, number, valueIsLeft: true);
        ReadSecondSide(row, comparison);
        return constant;
    }

    private void ReadBounds()
    {
        if (lexer.IsAtVariable && !algebra.IsAtNumber)
        {
            FlatColumn column = ReadListedVariable();
            if (lexer.Current.Is("free"))
            {
                (column.Lower, column.Upper, column.Line) = (double.NegativeInfinity, double.PositiveInfinity, lexer.Take().Line);
            }
            else
            {
                ReadRightSide(column, ReadComparison());
            }

            return;
        }

        Number value = algebra.ReadNumber();
        Token comparison = ReadComparison();
        FlatColumn middle = ReadListedVariable();
        Bound(middle, comparison, value, valueIsLeft: true);
        ReadSecondSide(middle, comparison);
    }

    private void ReadSecondSide(FlatItem item, Token first)
    {
        if (lexer.Current.IsComparison)
        {
            ReadRightSide(item, lexer.Current.Kind == first.Kind && first.Kind != TokenKind.Equal
                ? lexer.Take()
                : throw lexer.Error(
                    lexer.Current, "The two comparisons must point the same way.", "Write 'lower <= ... <= upper'."));
        }
    }

    private void ReadRightSide(FlatItem item, Token comparison)
    {
        Number sign = lexer.TakeSigns();
        int line = lexer.Current.Line;
        Bound(item, comparison, sign * algebra.ReadNumber(), valueIsLeft: false);

        // "x >= 2 y" must not pass for a row and the start of the next.
        if (item is FlatRow && lexer.IsInSection && !lexer.IsAtLabel && lexer.Current.Line == line)
        {
            throw lexer.Unexpected(
                "the end of the row", "In an LP file, variables stand on the left and one number on the right.");
        }
    }

    private Token ReadComparison() => lexer.Current.IsComparison
        ? lexer.Take()
        : throw lexer.Unexpected("an operator", "Join terms with + or -, and end a row or bound with <=, >= or = and a number.");

    private FlatColumn ReadListedVariable()
    {
        int known = program.Columns.Count;
        FlatColumn column = program.Columns[algebra.ReadVariable()];
        if (program.Columns.Count > known)
        {
            source.WarnOnce(
                "unused",
                $"{Characters.Quote(column.Name)} is in no row and not in the objective. Check its spelling.",
                column.Line);
        }

        return column;
    }

    private void Finish()
    {
        splitNames.WarnOfPieces();
        foreach (FlatColumn column in binaries)
        {
            if (column.Lower.Value > 0 || column.Upper.Value < 1)
            {
                source.WarnOnce(
                    "binary",
                    $"The binary {Characters.Quote(column.Name)} keeps its tighter bounds; some readers reset them.",
                    column.Line);
            }

            (column.Lower, column.Upper) = (column.Lower.Value > 0 ? column.Lower : 0, column.Upper.Value < 1 ? column.Upper : 1);
            column.IsInteger = true;
        }

        foreach (FlatRow row in rows)
        {
            source.Reading.Cancellation.ThrowIfCancellationRequested();
            for (string name = $"c{program.Rows.Count + 1}"; row.Name == ""; name += "_")
            {
                row.Name = rowNames.TryAdd(name) ? name : "";
            }

            program.Rows.Add(row);
        }
    }
}
