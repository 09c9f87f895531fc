namespace Bilevel.Lp;

/// <summary>
/// The numbers that the doubles of a scaled program stand for, in the units that it had before. Scaling loses no digit, so
/// a double gives its shortest decimal back, and only the numbers that are longer than that have to be kept.
/// </summary>
internal sealed class ExactData
{
    private readonly Dictionary<int, Real> entries = [];
    private readonly Dictionary<int, (Real Lower, Real Upper, Real Cost)> variables = [];
    private ExactMatrix? matrix;

    public bool HasLongNumbers => entries.Count + variables.Count > 0;

    /// <summary>States an entry, by its place among the matrix's values.</summary>
    public void NoteEntry(int place, Real entry)
    {
        if (entry.Text is not null)
        {
            entries[place] = entry;
        }
    }

    public void NoteVariable(int variable, Real lower, Real upper, Real cost)
    {
        if ((lower.Text ?? upper.Text ?? cost.Text) is not null)
        {
            variables[variable] = (lower, upper, cost);
        }
    }

    /// <summary>States another cost for a variable.</summary>
    public void NoteCost(int variable, Real cost) =>
        variables[variable] = variables.GetValueOrDefault(variable) with { Cost = cost };

    /// <summary>The program with its present bounds, and with its present costs or none.</summary>
    public ExactProgram Of(LinearProgram program, bool withCosts)
    {
        var exact = new ExactProgram(
            matrix ??= MatrixOf(program), new Rational[program.Size], new Rational[program.Size], new Rational[program.Size]);
        for (int variable = 0; variable < program.Size; variable++)
        {
            // A choice moves one bound of a variable onto the other.
            var (lower, upper, _) = variables.GetValueOrDefault(variable);
            double unit = program.Scales.Units[variable];
            exact.Lower[variable] = Among(unit * program.Lower[variable], lower, upper);
            exact.Upper[variable] = Among(unit * program.Upper[variable], upper, lower);
            exact.Cost[variable] = withCosts ? CostOf(program, variable) : 0;
        }

        return exact;
    }

    public Rational CostOf(LinearProgram program, int variable) => Among(
        program.Cost[variable] * program.Scales.CostUnit / program.Scales.Units[variable],
        variables.GetValueOrDefault(variable).Cost,
        default);

    private static Rational Among(double value, Real first, Real second) =>
        (value == first.Value ? first : value == second.Value ? second : new Real(value)).ToRational();

    private ExactMatrix MatrixOf(LinearProgram program)
    {
        var (scaled, units, rationals) = (program.Matrix, program.Scales.Units, new KnownRationals());
        var rows = new ExactTerm[program.Rows][];
        for (int row = 0; row < rows.Length; row++)
        {
            rows[row] = new ExactTerm[scaled.Starts[row + 1] - scaled.Starts[row]];
            for (int k = 0; k < rows[row].Length; k++)
            {
                int place = scaled.Starts[row] + k, column = scaled.Columns[place];
                double value = scaled.Values[place] * units[program.Columns + row] / units[column];
                rows[row][k] = new(column, rationals.Of(entries.GetValueOrDefault(place, value)));
            }
        }

        return new(program.Columns, rows);
    }
}
