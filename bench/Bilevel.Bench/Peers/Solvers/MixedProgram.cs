using Bilevel.Modeling;
using Bilevel.Reformulation;

namespace Bilevel.Bench.Peers.Solvers;

/// <summary>A single-level minimisation: linear rows, integer columns, and pairs of columns of which one must be zero.</summary>
internal sealed class MixedProgram
{
    public const double Infinity = double.PositiveInfinity;

    public List<Column> Columns { get; } = [];

    public List<LinearRow> Rows { get; } = [];

    /// <summary>Both columns of a pair are non-negative, unless the pair is a product's.</summary>
    public List<(int Slack, int Multiplier)> Pairs { get; } = [];

    /// <summary>A convex sum of products that is added to the costs.</summary>
    public List<(int First, int Second, double Value)> Quadratic { get; } = [];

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

    public static MixedProgram Of(SingleLevelModel form)
    {
        MixedProgram program = OnVariablesOf(form.Model, Relaxation.None).With(form.Model.Rows);
        program.Pairs.AddRange(form.Pairs.Select(pair => (pair.Item1.Index, pair.Item2.Index)));
        return program;
    }

    /// <summary>The terms that are linear in a variable, times a factor, by index of variable.</summary>
    public static Entry[] Entries(Polynomial polynomial, double factor = 1) =>
        [.. from term in polynomial.Linear where !term.First.IsDual
            select new Entry(term.First.Index, factor * term.Coefficient.Value)];

    public double ObjectiveAt(double[] point) => Offset + Columns.Zip(point, (column, value) => column.Cost * value).Sum()
        + Quadratic.Sum(term => term.Value * point[term.First] * point[term.Second]);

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
    /// <param name="bigM">The constant M.</param>
    /// <param name="usesRanges">Whether a column's own range stands for M, where it is finite.</param>
    public MixedProgram WithBigM(double bigM, bool usesRanges)
    {
        Column[] ranges = usesRanges ? Ranges.Of(this) : [.. Columns.Select(column => column with { Upper = Infinity })];
        foreach (var (slack, multiplier) in Pairs)
        {
            int isSlack = AddColumn(0, 1, isInteger: true);
            foreach (var (sign, most) in Reaches(slack))
            {
                AddRow(-Infinity, [new(slack, sign), new(isSlack, -most)], 0);
            }

            foreach (var (sign, most) in Reaches(multiplier))
            {
                AddRow(-Infinity, [new(multiplier, sign), new(isSlack, most)], most);
            }
        }

        Pairs.Clear();
        return this;

        // How far a column can leave zero, in each direction that its bounds allow.
        IEnumerable<(int Sign, double Most)> Reaches(int column) =>
            from sign in (int[])(Columns[column].Lower < 0 ? [1, -1] : [1])
            let most = sign > 0 ? ranges[column].Upper : -ranges[column].Lower
            select (sign, double.IsFinite(most) ? Math.Max(0, most) : bigM);
    }

    internal readonly record struct Entry(int Column, double Value);

    internal sealed record Column(double Lower, double Upper, bool IsInteger, double Cost = 0);

    internal sealed record LinearRow(double Lower, Entry[] Entries, double Upper);

    /// <summary>What a solver found. The bound is minus infinity where there is none.</summary>
    internal sealed record Outcome(Status Status, double[]? Point, double Bound);
}
