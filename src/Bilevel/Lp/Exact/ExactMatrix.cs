namespace Bilevel.Lp;

/// <summary>A sparse matrix of rational numbers, by rows and by columns.</summary>
internal sealed class ExactMatrix
{
    public ExactMatrix(int columnCount, ExactTerm[][] rows)
    {
        var columns = new List<ExactTerm>?[columnCount];
        for (int row = 0; row < rows.Length; row++)
        {
            foreach (var (column, value) in rows[row])
            {
                (columns[column] ??= []).Add(new(row, value));
            }
        }

        (Rows, Columns) = (rows, Array.ConvertAll(columns, terms => terms?.ToArray() ?? []));
    }

    public ExactTerm[][] Rows { get; }

    public ExactTerm[][] Columns { get; }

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
