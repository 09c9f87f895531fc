namespace Bilevel.Lp;

/// <summary>Writes a <see cref="LinearProgram"/> column by column and row by row, in any order.</summary>
internal sealed class ProgramBuilder
{
    private readonly SparseRows matrix = new();
    private readonly List<(double Lower, double Upper, double Size, double Start)> columns = [];
    private readonly List<(double Lower, double Upper)> rows = [];
    private readonly List<double> costs = [];

    /// <summary>By column: how far it typically moves.</summary>
    public double[] Sizes => [.. columns.Select(column => column.Size)];

    /// <summary>By column: a guess at its value.</summary>
    public double[] Starts => [.. columns.Select(column => column.Start)];

    public int AddColumn(double lower, double upper, double size, double start = 0)
    {
        columns.Add((lower, upper, size, start));
        costs.Add(0);
        return costs.Count - 1;
    }

    public void AddCost(int column, double cost) => costs[column] += cost;

    /// <summary>No column may come twice.</summary>
    public void AddRow(double lower, double upper, params ReadOnlySpan<(int Column, double Value)> terms)
    {
        foreach (var (column, value) in terms)
        {
            matrix.Add(column, value);
        }

        matrix.EndRow();
        rows.Add((lower, upper));
    }

    /// <summary>Adds an equation whose terms may share columns or be zero, and returns its row.</summary>
    public int AddSum(double value, IEnumerable<(int Column, double Value)> terms)
    {
        var sums = terms.AggregateBy(term => term.Column, 0.0, (sum, term) => sum + term.Value);
        AddRow(value, value, [.. sums.Where(sum => sum.Value != 0).Select(sum => (sum.Key, sum.Value))]);
        return rows.Count - 1;
    }

    public void AtMost(double upper, params ReadOnlySpan<(int Column, double Value)> terms) =>
        AddRow(double.NegativeInfinity, upper, terms);

    public void AtLeast(double lower, params ReadOnlySpan<(int Column, double Value)> terms) =>
        AddRow(lower, double.PositiveInfinity, terms);

    public LinearProgram Build()
    {
        var program = new LinearProgram(matrix.Build(columns.Count));
        costs.CopyTo(program.Cost);
        foreach (var (variable, bounds) in columns.Select(column => (column.Lower, column.Upper)).Concat(rows).Index())
        {
            (program.Lower[variable], program.Upper[variable]) = bounds;
        }

        return program;
    }
}
