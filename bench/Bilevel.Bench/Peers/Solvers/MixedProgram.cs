using Bilevel.Modeling;

namespace Bilevel.Bench.Peers.Solvers;

/// <summary>A single-level minimisation: linear rows, integer columns, and pairs of columns of which one must be zero.</summary>
internal sealed class MixedProgram
{
    public const double Infinity = double.PositiveInfinity;

    public List<Column> Columns { get; } = [];

    public List<LinearRow> Rows { get; } = [];

    /// <summary>Both columns of a pair are non-negative.</summary>
    public List<(int Slack, int Multiplier)> Pairs { get; } = [];

    public double Offset { get; private init; }

    /// <summary>The model's variables in their order, with the leader's objective as one to minimise, and no rows yet.</summary>
    public static MixedProgram OnVariablesOf(Model model, Relaxation relax)
    {
        Level leader = model.Leader;
        MixedProgram program = new() { Offset = leader.Sign * leader.ObjectiveTerms.Constant.Value };
        program.Columns.AddRange(model.Variables.Select(v => new Column(v.Lower, v.Upper, v.IsIntegerUnder(relax))));
        foreach (var (column, cost) in Entries(leader.ObjectiveTerms, leader.Sign))
        {
            program.Columns[column] = program.Columns[column] with { Cost = cost };
        }

        return program;
    }

    /// <summary>The linear terms times a factor, by index of variable.</summary>
    public static Entry[] Entries(Polynomial polynomial, double factor = 1) =>
        Array.ConvertAll(polynomial.Linear, term => new Entry(term.First.Index, factor * term.Coefficient.Value));

    public int AddColumn(double lower, double upper, bool isInteger = false)
    {
        Columns.Add(new(lower, upper, isInteger));
        return Columns.Count - 1;
    }

    public void AddRow(double lower, Entry[] entries, double upper) => Rows.Add(new(lower, entries, upper));

    public MixedProgram With(IEnumerable<Row> rows)
    {
        Rows.AddRange(rows.Select(row => new LinearRow(row.Lower, Entries(row.Body), row.Upper)));
        return this;
    }

    /// <summary>Replaces each pair by a binary z with slack at most M z and multiplier at most M (1 - z).</summary>
    public MixedProgram WithBigM(double bigM)
    {
        foreach (var (slack, multiplier) in Pairs)
        {
            int isSlack = AddColumn(0, 1, isInteger: true);
            AddRow(-Infinity, [new(slack, 1), new(isSlack, -bigM)], 0);
            AddRow(-Infinity, [new(multiplier, 1), new(isSlack, bigM)], bigM);
        }

        Pairs.Clear();
        return this;
    }

    internal readonly record struct Entry(int Column, double Value);

    internal sealed record Column(double Lower, double Upper, bool IsInteger, double Cost = 0);

    internal sealed record LinearRow(double Lower, Entry[] Entries, double Upper);

    /// <summary>What a solver found. The bound is minus infinity where there is none.</summary>
    internal sealed record Outcome(Status Status, double[]? Point, double Bound);
}
