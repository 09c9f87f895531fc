namespace Bilevel.Lp;

/// <summary>A sparse matrix of rational numbers, by rows and by columns.</summary>
internal sealed class ExactMatrix
{
    public ExactMatrix(int columnCount, ExactTerm[][] rows)
    {
        int[] counts = new int[columnCount];
        Array.ForEach(rows, terms => Array.ForEach(terms, term => counts[term.Index]++));
        (Rows, Columns, Entries) = (rows, Array.ConvertAll(counts, count => new ExactTerm[count]), counts.Sum());
        for (int row = rows.Length - 1; row >= 0; row--)
        {
            foreach (var (column, value) in rows[row])
            {
                Columns[column][--counts[column]] = new(row, value);
            }
        }
    }

    public ExactTerm[][] Rows { get; }

    public ExactTerm[][] Columns { get; }

    public int Entries { get; }

    /// <summary>The terms times a vector.</summary>
    public static Rational Dot(ExactTerm[] terms, Rational[] vector)
    {
        var sum = new ExactSum(0);
        foreach (var (index, value) in terms)
        {
            sum.Add(value, vector[index]);
        }

        return sum.Value;
    }
}
