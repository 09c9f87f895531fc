using Bilevel.Modeling;

namespace Bilevel.Formats;

/// <summary>
/// Fractions, and numbers with more digits than other readers take. The file has the nearest double, which is all that those
/// readers would keep, and a note has every digit. A note counts only while it rounds to the number in the file, so an edit wins
/// over it.
/// <code>
/// bilevel: entry r x 0.333...      the coefficient of a column in a row or in the objective
/// bilevel: bounds x 0 0.333...     the bounds of a column
/// bilevel: sides r 0.3... 0.3...   the sides of a row
/// bilevel: offset 0.333...         the constant of the leader's objective
/// </code>
/// </summary>
internal static class LongNumbers
{
    // CoinMpsIO refuses a number with more decimals. LP readers limit only the length of a word or line.
    private const int MostMpsDecimals = 23;
    private const int MostLpDecimals = 100;

    public static bool Fits(Number number, ModelFormat format) => number.Digits is not { } digits
        || (!number.IsFraction
            && digits.IndexOf('E') - digits.IndexOf('.') - 1 <= (format == ModelFormat.Mps ? MostMpsDecimals : MostLpDecimals));

    /// <summary>Rounds the numbers that do not fit, and gives the notes that restore them.</summary>
    public static List<string> Round(FlatProgram program, ModelFormat format)
    {
        List<string> notes = [];
        if (!Fits(program.Constant, format))
        {
            notes.Add($"offset {program.Constant}");
            program.Constant = program.Constant.Value;
        }

        program.Objective = RoundTerms(program.ObjectiveName, program.Objective);
        foreach (FlatRow row in program.Rows)
        {
            row.Terms = RoundTerms(row.Name, row.Terms);
            RoundBounds("sides", row);
        }

        foreach (FlatColumn column in program.Columns)
        {
            RoundBounds("bounds", column);
        }

        return notes;

        // The array is the model's own, and must not change.
        Term[] RoundTerms(string row, Term[] terms)
        {
            Term[] rounded = terms;
            for (int k = 0; k < terms.Length; k++)
            {
                if (!Fits(terms[k].Coefficient, format))
                {
                    notes.Add($"entry {row} {program.Columns[terms[k].First.Index].Name} {terms[k].Coefficient}");
                    rounded = rounded == terms ? [.. terms] : rounded;
                    rounded[k] = terms[k] with { Coefficient = terms[k].Coefficient.Value };
                }
            }

            return rounded;
        }

        void RoundBounds(string keyword, FlatItem item)
        {
            if (!Fits(item.Lower, format) || !Fits(item.Upper, format))
            {
                notes.Add($"{keyword} {item.Name} {item.Lower} {item.Upper}");
                (item.Lower, item.Upper) = (item.Lower.Value, item.Upper.Value);
            }
        }
    }

    /// <summary>Applies a note, if it is one of these and fits the program.</summary>
    public static bool TryRestore(string note, FlatProgram program)
    {
        switch (note.Split(' ', StringSplitOptions.RemoveEmptyEntries))
        {
            case ["offset", string text] when RoundsTo(text, program.Constant, out Number constant):
                program.Constant = constant;
                return true;
            case ["entry", string row, string column, string text]:
                Term[] terms = program.Rows.IndexOf(row) is >= 0 and int index ? program.Rows[index].Terms
                    : row == program.ObjectiveName ? program.Objective
                    : [];
                return TryRestoreEntry(terms, program.Columns.IndexOf(column), text);
            case ["bounds", string name, string lower, string upper] when program.Columns.IndexOf(name) is >= 0 and int column:
                return TryRestoreBounds(program.Columns[column], lower, upper);
            case ["sides", string name, string lower, string upper] when program.Rows.IndexOf(name) is >= 0 and int row:
                return TryRestoreBounds(program.Rows[row], lower, upper);
            default:
                return false;
        }
    }

    // Terms are written in the order of their columns.
    private static bool TryRestoreEntry(Term[] terms, int column, string text)
    {
        int place = column < 0 ? -1 : terms.AsSpan().BinarySearch(new ByColumn(column));
        if (place < 0 || !RoundsTo(text, terms[place].Coefficient, out Number exact))
        {
            return false;
        }

        terms[place] = terms[place] with { Coefficient = exact };
        return true;
    }

    private static bool TryRestoreBounds(FlatItem item, string lowerText, string upperText)
    {
        if (!RoundsTo(lowerText, item.Lower, out Number lower) || !RoundsTo(upperText, item.Upper, out Number upper))
        {
            return false;
        }

        (item.Lower, item.Upper) = (lower, upper);
        return true;
    }

    private static bool RoundsTo(string text, Number written, out Number exact) =>
        (Numerals.TryParseExact(text, out exact) || Numerals.TryParseBound(text, out exact)) && written == exact.Value;

    private readonly struct ByColumn(int column) : IComparable<Term>
    {
        public int CompareTo(Term other) => other.First == Symbol.One ? -1 : column.CompareTo(other.First.Index);
    }
}
