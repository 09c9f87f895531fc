using Bilevel.Lp;

namespace Bilevel.Methods;

/// <summary>The prices of the linking rows with the best bound so far, and how far from them the next ones may be.</summary>
/// <param name="Centre">By row.</param>
/// <param name="Radius">In typical prices.</param>
internal sealed record PriceBox(double[] Centre, double Radius);

/// <summary>
/// The restricted master of Dantzig and Wolfe (1960): the cheapest convex combination of each part's proposals, and values of the
/// other columns, that meet the linking rows. A row may be missed at the prices that end its box (Marsten, Hogan and
/// Blankenship 1975), which keeps the master feasible and its prices steady. It only proposes prices, and proves nothing.
/// <para>
/// Its columns are those that are in no part, two slacks for each linking row, and the proposals. Its rows are the linking rows
/// and one for each part, which makes the weights of its points add up to 1.
/// </para>
/// </summary>
internal sealed class PriceMaster(Lagrangian whole, Limits limits)
{
    // The effort of writing one entry.
    private const int EntryEffort = 40;

    private readonly LinearProgram own = whole.Own;
    private readonly int firstOffer = whole.Own.Columns + (2 * whole.Own.Rows);
    private readonly List<(int Part, Proposal Proposal)> offers = [];

    // By part: the least cost of a point, which is taken out of all.
    private readonly double[] leastCosts = new double[whole.Parts.Length];

    // Powers of two: by linking row its largest entry, by own column the same for its first row, and for the costs.
    private readonly double[] rowUnits = new double[whole.Own.Rows];
    private readonly double[] columnUnits = new double[whole.Own.Columns];
    private double costUnit;

    // The last basis among the columns before the proposals, and then the rows.
    private bool[]? lastBasis;

    /// <summary>Null if the master is unbounded: no prices in the box give a bound.</summary>
    public Mixture? Solve(PriceBox box)
    {
        GatherOffers();
        var program = new LinearProgram(Matrix());
        SetBoundsAndCosts(program, box);
        using var lp = new CheckedLp(program, limits with { Bytes = 0 });
        if (lastBasis is not null)
        {
            bool[] ofOffers = [.. offers.Select(offer => offer.Proposal.WasBasic)];
            lp.SetBasis([.. lastBasis[..firstOffer], .. ofOffers, .. lastBasis[firstOffer..]]);
        }

        return lp.Solve(needsBound: false) == LpStatus.Optimal ? Read(lp) : null;
    }

    private void GatherOffers()
    {
        offers.Clear();
        Array.Fill(rowUnits, 1);
        Array.Fill(leastCosts, double.PositiveInfinity);
        for (int part = 0; part < whole.Parts.Length; part++)
        {
            int[] rows = whole.RowsOf[part];
            foreach (Proposal proposal in whole.Parts[part].Proposals)
            {
                offers.Add((part, proposal));
                leastCosts[part] = proposal.IsRay ? leastCosts[part] : Math.Min(leastCosts[part], proposal.Cost);
                for (int link = 0; link < rows.Length && !proposal.IsRay; link++)
                {
                    double size = Math.Abs(proposal.Activities[link]) / whole.RowUnits[rows[link]];
                    rowUnits[rows[link]] = Math.Max(rowUnits[rows[link]], Math.ScaleB(1, Math.ILogB(size)));
                }
            }
        }

        costUnit = whole.CostUnit * (rowUnits.Length == 0 ? 1 : rowUnits.Max());
    }

    private SparseMatrix Matrix()
    {
        var columns = new SparseRows();
        for (int column = 0; column < own.Columns; column++)
        {
            ReadOnlySpan<int> rows = own.Matrix.Transposed.ColumnsOf(column);
            columnUnits[column] = rows.IsEmpty ? 1 : rowUnits[rows[0]];
            for (int k = 0; k < rows.Length; k++)
            {
                columns.Add(rows[k], own.Matrix.Transposed.ValuesOf(column)[k] * columnUnits[column] / rowUnits[rows[k]]);
            }

            columns.EndRow();
        }

        for (int slack = 0; slack < 2 * own.Rows; slack++)
        {
            columns.Add(slack / 2, slack % 2 == 0 ? 1 : -1);
            columns.EndRow();
        }

        foreach (var (part, proposal) in offers)
        {
            int[] rows = whole.RowsOf[part];
            for (int link = 0; link < rows.Length; link++)
            {
                if (proposal.Activities[link] != 0)
                {
                    columns.Add(rows[link], proposal.Activities[link] / (whole.RowUnits[rows[link]] * rowUnits[rows[link]]));
                }
            }

            if (!proposal.IsRay)
            {
                columns.Add(own.Rows + part, 1);
            }

            columns.EndRow();
        }

        limits.Meter.Charge((long)EntryEffort * columns.Entries);
        return columns.Build(own.Rows + whole.Parts.Length).Transposed;
    }

    private void SetBoundsAndCosts(LinearProgram program, PriceBox box)
    {
        Arrays.Fill(program.Upper, double.PositiveInfinity);
        for (int column = 0; column < own.Columns; column++)
        {
            CopyBounds(column, column, columnUnits[column]);
            program.Cost[column] = own.Cost[column] * columnUnits[column] * whole.CostUnit / costUnit;
        }

        for (int row = 0; row < own.Rows; row++)
        {
            double scale = rowUnits[row] * whole.CostUnit / costUnit;
            program.Cost[own.Columns + (2 * row)] = scale * (box.Centre[row] + box.Radius);
            program.Cost[own.Columns + (2 * row) + 1] = -scale * (box.Centre[row] - box.Radius);
            CopyBounds(own.Columns + row, program.Columns + row, rowUnits[row]);
        }

        for (int index = 0; index < offers.Count; index++)
        {
            var (part, proposal) = offers[index];
            program.Cost[firstOffer + index] = (proposal.Cost - (proposal.IsRay ? 0 : leastCosts[part])) / costUnit;
        }

        for (int row = program.Columns + own.Rows; row < program.Size; row++)
        {
            program.Lower[row] = program.Upper[row] = 1;
        }

        void CopyBounds(int from, int to, double unit) =>
            (program.Lower[to], program.Upper[to]) = (own.Lower[from] / unit, own.Upper[from] / unit);
    }

    private Mixture Read(CheckedLp lp)
    {
        bool[] basis = lp.Basis();
        lastBasis = [.. basis[..firstOffer], .. basis[lp.Program.Columns..]];
        var weights = Array.ConvertAll(leastCosts, _ => new List<(Proposal, double)>());
        for (int index = 0; index < offers.Count; index++)
        {
            var (part, proposal) = offers[index];
            proposal.WasBasic = basis[firstOffer + index];
            if (lp.Values[firstOffer + index] > Tolerance.Primal)
            {
                weights[part].Add((proposal, lp.Values[firstOffer + index]));
            }
        }

        // This fetches the multipliers.
        lp.BoundSoFar();
        return new(
            whole,
            (costUnit * Kernel.Dot(lp.Program.Cost, lp.Values)) + leastCosts.Sum(),
            [.. rowUnits.Select((unit, row) => lp.Proof.Multipliers[row] * costUnit / (unit * whole.CostUnit))],
            [.. columnUnits.Select((unit, column) => lp.Values[column] * unit)],
            weights,
            Array.TrueForAll(lp.Values[own.Columns..firstOffer], slack => slack <= Tolerance.Primal));
    }
}
