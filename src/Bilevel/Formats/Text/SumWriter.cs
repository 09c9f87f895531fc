namespace Bilevel.Formats;

/// <summary>Writes lines of algebra and lists, and wraps the long ones.</summary>
/// <param name="writer">Where they go.</param>
/// <param name="isBlp">
/// A wrapped line of .blp must end in its operator. In LP the operator starts the next, and even a leading minus stands apart,
/// since Gurobi takes <c>-y</c> for a name.
/// </param>
internal sealed class SumWriter(TextWriter writer, bool isBlp)
{
    private const int Width = 100;
    private const string Continuation = "    ";

    private int column;

    public void Write(string text)
    {
        writer.Write(text);
        column += text.Length;
    }

    /// <summary>Writes a space and the text, or starts a new line for it.</summary>
    public void WriteWrapped(string text)
    {
        if (column + text.Length >= Width && column > Continuation.Length)
        {
            EndLine();
            Write(Continuation + text);
        }
        else
        {
            Write(" " + text);
        }
    }

    public void EndLine(string text = "")
    {
        writer.WriteLine(text);
        column = 0;
    }

    /// <summary>Writes the terms, or 0 for none. The factors of a constant are empty.</summary>
    public void WriteSum(IEnumerable<(Number Coefficient, string Factors)> terms)
    {
        bool isFirst = true;
        foreach (var (coefficient, factors) in terms.DefaultIfEmpty((0, "")))
        {
            Number size = coefficient.Value < 0 ? -coefficient : coefficient;
            string term = factors == "" ? size.ToString() : size == 1 ? factors : $"{size} {factors}";
            string sign = coefficient.Value < 0 ? "-" : "+";
            if (isFirst)
            {
                Write(sign == "+" ? $" {term}" : isBlp ? $" -{term}" : $" - {term}");
            }
            else if (isBlp)
            {
                Write(" " + sign);
                WriteWrapped(term);
            }
            else
            {
                WriteWrapped($"{sign} {term}");
            }

            isFirst = false;
        }
    }
}
