using Bilevel.Lp;
using Bilevel.Reformulation;

namespace Bilevel.Methods;

/// <summary>
/// All blocks of a program side by side in one LP without its pairs, so that cuts can join them. A row that is the dual side of a
/// pair gets a column for its distance from that side. Cuts that no longer bind are dropped.
/// </summary>
internal sealed class JointRelaxation
{
    private readonly ComplementarityProgram program;
    private readonly Limits limits;
    private readonly Dictionary<(int Block, int Variable), double> sides = [];

    // By block and variable: its column, if it has one.
    private readonly int[][] columns;
    private readonly List<AffineFunction> cuts = [];

    // By variable: the last basis, without the rows of the cuts, which all bind.
    private bool[] basis;

    public JointRelaxation(ComplementarityProgram program, Limits limits)
    {
        (this.program, this.limits) = (program, limits);
        foreach (var (block, variable, value) in program.Pairs.Select(pair => pair.Dual))
        {
            sides[(block, variable)] = value;
        }

        int count = 0;
        columns = [.. program.Blocks.Select((block, index) => Enumerable.Range(0, block.Program.Size)
            .Select(variable => variable < block.Program.Columns || sides.ContainsKey((index, variable)) ? count++ : -1)
            .ToArray())];
        Values = new double[count];

        // Where a row has a column, that takes its place in the basis.
        var variables = program.Blocks.SelectMany((block, index) => columns[index].Select((column, variable) => (
            HasColumn: column >= 0,
            IsRow: variable >= block.Program.Columns,
            IsBasic: block.RootBasis?[variable] ?? variable >= block.Program.Columns))).ToList();
        basis = [.. variables.Where(own => own.HasColumn).Select(own => own.IsBasic),
            .. variables.Where(own => own.IsRow).Select(own => own.IsBasic && !own.HasColumn)];
    }

    /// <summary>By column: the last optimum.</summary>
    public double[] Values { get; private set; }

    /// <summary>By row, without the cuts: its duals.</summary>
    public double[] Duals { get; private set; } = [];

    /// <summary>A column of the single-level program, in the model's units.</summary>
    public (int Column, double Factor) TermOf(int quantity)
    {
        var (block, variable, one) = program.LocationOf(quantity);
        return (columns[block][variable], 1 / one);
    }

    /// <summary>The multiplier of a follower's pair, which is not negative, in the model's units.</summary>
    public (int Column, double Factor) MultiplierOf(int pair)
    {
        Target side = program.Pairs[pair].Dual;
        return (columns[side.Block][side.Variable], program.SignOf(side) * program.Blocks[side.Block].Units[side.Variable]);
    }

    /// <summary>A term's value at the last optimum.</summary>
    public double ValueOf((int Column, double Factor) term) => term.Factor * Values[term.Column];

    /// <summary>Solves with one more cut, which must not be negative. Returns the proved bound, in the program's units.</summary>
    /// <returns>Null if there is no optimum or it is in doubt. The cut is then dropped.</returns>
    public double? Solve(AffineFunction? cut)
    {
        ProgramBuilder builder = Write();
        AffineFunction[] rows = cut is null ? [.. cuts] : [.. cuts, cut];
        Array.ForEach(rows, row => builder.AtLeast(-row.Constant, row.Terms(1)));
        LinearProgram whole = builder.Build();
        whole.Scales.NoteCosts(whole, program.Unit);
        using CheckedLp lp = new(whole, limits with { Bytes = 0 });
        lp.SetBasis([.. basis, .. rows.Select(row => row == cut)]);
        if (lp.Solve() != LpStatus.Optimal)
        {
            return null;
        }

        bool[] last = lp.Basis();
        basis = last[..^rows.Length];
        (Values, Duals) = (lp.Values[..whole.Columns], lp.Proof.Multipliers[..(whole.Rows - rows.Length)]);
        cuts.Clear();
        cuts.AddRange(rows.Where((_, index) => !last[basis.Length + index]));
        return lp.Proof.Value + program.Offset;
    }

    /// <summary>Its columns, which start at the last optimum, and its rows without the cuts.</summary>
    public ProgramBuilder Write()
    {
        var builder = new ProgramBuilder();
        foreach (var (block, own) in program.Blocks.Select(block => block.Program).Index())
        {
            foreach (var (variable, column) in columns[block].Index().Where(place => place.Item >= 0))
            {
                double zero = variable < own.Columns ? 0 : sides[(block, variable)];
                builder.AddColumn(own.Lower[variable] - zero, own.Upper[variable] - zero, size: 1, Values[column]);
                builder.AddCost(column, own.Cost[variable]);
            }

            for (int row = 0; row < own.Rows; row++)
            {
                WriteRow(builder, block, row);
            }
        }

        return builder;
    }

    private void WriteRow(ProgramBuilder builder, int block, int row)
    {
        LinearProgram own = program.Blocks[block].Program;
        int variable = own.Columns + row;
        (int, double)[] terms = [.. Enumerable.Range(own.Matrix.Starts[row], own.Matrix.ColumnsOf(row).Length)
            .Select(k => (columns[block][own.Matrix.Columns[k]], own.Matrix.Values[k]))];
        if (sides.TryGetValue((block, variable), out double side))
        {
            builder.AddRow(side, side, [.. terms, (columns[block][variable], -1)]);
        }
        else
        {
            builder.AddRow(own.Lower[variable], own.Upper[variable], terms);
        }
    }
}
