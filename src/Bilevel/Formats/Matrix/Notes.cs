using System.Text;
using Bilevel.Modeling;

namespace Bilevel.Formats;

/// <summary>
/// What MPS, LP and AUX cannot say, kept in comments of the model file so that a conversion loses nothing. No note changes
/// the feasible set or the leader's objective in doubles, so a solver that skips comments solves the same problem.
/// <code>
/// bilevel: follower "market"       the follower's name
/// bilevel: maximize                it maximises the negation of the AUX's objective
/// bilevel: constant 5              its objective has this constant,
/// bilevel: term x 2                and this term in a variable of the leader
/// bilevel: cost y 1/3              the fraction that a cost in the AUX file is rounded from
/// bilevel: column a_b "a b"        the true name of a column, or likewise of a row
/// bilevel: range r r_upper         these two rows are the sides of one
/// bilevel:+more                    more of the note above
/// </code>
/// <see cref="LongNumbers"/> has notes of its own.
/// </summary>
internal sealed class Notes
{
    private const string Prefix = "bilevel:";

    // CoinMpsIO takes whatever follows the 879th byte of a comment for data, and a character may take three.
    private const int LongestPiece = 250;

    public string FollowerName { get; private set; } = "follower";

    public bool FollowerMaximizes { get; private set; }

    /// <summary>The terms of the follower's objective that the follower cannot change.</summary>
    public List<Term> FixedTerms { get; } = [];

    public Dictionary<int, Number> ExactCosts { get; } = [];

    public Dictionary<int, string> ColumnNames { get; } = [];

    public Dictionary<int, string> RowNames { get; } = [];

    /// <summary>The rows that were merged into their lower side.</summary>
    public HashSet<int> UpperSides { get; } = [];

    /// <summary>Writes a program's notes as comments that start with the mark.</summary>
    public static void Write(FlatProgram program, char mark, TextWriter writer)
    {
        foreach (var (text, _) in program.Notes)
        {
            for (int start = 0; start < text.Length;)
            {
                ReadOnlySpan<char> piece = Characters.Cut(text.AsSpan(start), LongestPiece);
                writer.WriteLine($"{mark} {Prefix}{(start == 0 ? ' ' : '+')}{piece}");
                start += piece.Length;
            }
        }
    }

    /// <summary>Keeps a comment if it is a note.</summary>
    public static void Collect(ReadOnlySpan<char> comment, int line, FlatProgram program)
    {
        if (comment.TrimStart().StartsWith(Prefix, StringComparison.Ordinal))
        {
            program.Notes.Add((comment.TrimStart()[Prefix.Length..].ToString(), line));
        }
    }

    /// <summary>
    /// Reads a program's notes. One that no longer fits the files, which may have been edited, is left out with a warning.
    /// </summary>
    public static Notes Read(FlatProgram program, bool[] isFollowerColumn, bool[] isFollowerRow, string path, Reading reading)
    {
        var notes = new Notes();
        foreach (var (text, line) in Join(program.Notes))
        {
            reading.Cancellation.ThrowIfCancellationRequested();
            if (!notes.TryApply(text, program, isFollowerColumn, isFollowerRow))
            {
                reading.Warn(
                    path, line, $"The comment {Characters.Quote(Prefix + text)} does not fit the model and was ignored.");
            }
        }

        return notes;
    }

    private static IEnumerable<(string Text, int Line)> Join(List<(string Text, int Line)> pieces)
    {
        for (int next = 0; next < pieces.Count;)
        {
            int line = pieces[next].Line;
            var text = new StringBuilder(pieces[next++].Text);
            while (next < pieces.Count && pieces[next].Text.StartsWith('+'))
            {
                text.Append(pieces[next++].Text.AsSpan(1));
            }

            yield return (text.ToString(), line);
        }
    }

    private static string? Unquote(ReadOnlySpan<char> text) =>
        text.Trim() is ['"', _, .., '"'] quoted ? quoted[1..^1].ToString() : null;

    private bool TryApply(string text, FlatProgram program, bool[] isFollowerColumn, bool[] isFollowerRow)
    {
        int position = 0;
        ReadOnlySpan<char> keyword = Fields.Next(text, ref position);
        string? ownName = Unquote(text.AsSpan(position));
        ReadOnlySpan<char> subject = Fields.Next(text, ref position);
        ReadOnlySpan<char> rest = text.AsSpan(position).Trim();
        var (column, row) = (program.Columns.IndexOf(subject), program.Rows.IndexOf(subject));
        switch (keyword)
        {
            case "follower" when ownName is not null:
                FollowerName = ownName;
                return true;
            case "maximize" when subject.IsEmpty:
                FollowerMaximizes = true;
                return true;
            case "constant" when Numerals.TryParseExact(subject, out Number constant):
                FixedTerms.Add(new(constant, Symbol.One));
                return true;
            case "term" when column >= 0 && !isFollowerColumn[column] && Numerals.TryParseExact(rest, out Number coefficient):
                FixedTerms.Add(new(coefficient, Symbol.OfVariable(column)));
                return true;
            case "cost" when column >= 0 && Numerals.TryParseExact(rest, out Number cost):
                return ExactCosts.TryAdd(column, cost);
            case "column" when column >= 0 && Unquote(rest) is { } name:
                return ColumnNames.TryAdd(column, name);
            case "row" when row >= 0 && Unquote(rest) is { } name:
                return RowNames.TryAdd(row, name);
            case "range" when row >= 0 && program.Rows.IndexOf(rest) is int other && other > row:
                return isFollowerRow[row] == isFollowerRow[other] && TryMerge(program, row, other);
            default:
                return LongNumbers.TryRestore(text, program);
        }
    }

    private bool TryMerge(FlatProgram program, int lowerSide, int upperSide)
    {
        var (lower, upper) = (program.Rows[lowerSide], program.Rows[upperSide]);
        bool fits = double.IsInfinity(lower.Upper.Value) && double.IsInfinity(upper.Lower.Value)
            && lower.Lower.Value <= upper.Upper.Value && lower.Terms.SequenceEqual(upper.Terms)
            && !UpperSides.Contains(lowerSide) && UpperSides.Add(upperSide);
        if (fits)
        {
            lower.Upper = upper.Upper;
        }

        return fits;
    }
}
