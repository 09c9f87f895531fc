using Bilevel.Lp;
using static Bilevel.Tests.Oracle.Agreement;

namespace Bilevel.Tests.Lp;

/// <summary>The simplex for envelopes beside the exact solve of the same LP with all its rows written out.</summary>
public class EnvelopeSimplexTests
{
    [Fact]
    public void Adding_cuts_and_fixing_members_agrees_with_the_written_out_program() => ForSeeds(300, seed =>
    {
        Random random = new(seed);
        int[] columns = [.. Enumerable.Range(0, random.Next(1, 6))];
        Listed[] members = [.. Enumerable.Range(0, random.Next(1, 6))
            .Select(_ => new Listed(columns, random.Next(3), [.. Enumerable.Range(0, random.Next(1, 7)).Select(_ => Draw())]))];
        Polyhedron domain = new(Arrays.Filled(columns.Length, -1.0), Arrays.Filled(columns.Length, 3.0), [Draw()], Scale: 1);
        var program = new EnvelopeProgram(domain, [.. members], Draw().Slopes, columns);
        var (simplex, basis) = (new EnvelopeSimplex(program, new(Deadline.Never)), new EnvelopeBasis(program));
        basis.Start();
        foreach (var (place, member) in members.Index())
        {
            simplex.Fixed[place] = random.Next(4) > 0 ? member.Pieces[random.Next(member.Pieces.Length)] : null;
            simplex.Cuts.AddRange(random.Next(3) == 0 ? [Draw()] : []);
            double? expected = Exactly(program, simplex);
            LpStatus status = simplex.Solve(basis, cutoff: 1000, PieceSource.All);
            if (expected is null)
            {
                return status == LpStatus.CutOff ? null : $"expected no point, got {status}";
            }

            double bound = simplex.Proof.BoundOf(basis);
            if (status != LpStatus.Optimal || bound > expected || !AreClose(bound, expected.Value))
            {
                return $"expected {expected}, got {status} {bound}";
            }
        }

        return null;

        AffineFunction Draw() => new(random.Next(5), columns, [.. columns.Select(_ => (double)random.Next(-2, 3))]);
    });

    private static double? Exactly(EnvelopeProgram program, EnvelopeSimplex simplex)
    {
        int count = program.Columns.Length;
        List<EnvelopeRow> rows = [.. program.Rows, .. simplex.Cuts.Select(cut => new EnvelopeRow(cut, EnvelopeRow.OfDomain))];
        rows.AddRange(program.Members.SelectMany((member, k) => ((Listed)member).Pieces.Select(own => new EnvelopeRow(own, k))));
        var matrix = new SparseRows();
        foreach (var (function, member) in rows)
        {
            foreach (var (column, slope) in function.Columns.Zip(function.Slopes).Where(entry => entry.Second != 0))
            {
                matrix.Add(column, slope);
            }

            if (member >= 0)
            {
                matrix.Add(count + member, -1);
            }

            matrix.EndRow();
        }

        var whole = new LinearProgram(matrix.Build(count + program.Members.Length));
        Array.Fill(whole.Lower, double.NegativeInfinity, 0, whole.Size);
        Array.Fill(whole.Upper, double.PositiveInfinity, 0, whole.Size);
        double[] costs = [.. program.Cost, .. program.Weights.Select(weight => -weight)];
        costs.CopyTo(whole.Cost, 0);
        foreach (var (place, (function, _)) in rows.Index())
        {
            whole.Lower[whole.Columns + place] = -function.Constant;
            whole.Upper[whole.Columns + place] = simplex.Fixed.Contains(function) ? -function.Constant : double.PositiveInfinity;
        }

        using CheckedLp lp = new(whole, new(Deadline.Never));
        lp.Solve();
        return lp.SolveExactly(needsBound: true) == LpStatus.Optimal ? Kernel.Dot(whole.Cost, lp.Values) + 1e-13 : null;
    }

    private sealed record Listed(int[] Columns, double Weight, AffineFunction[] Pieces) : IEnvelope
    {
        public AffineFunction FirstPiece => Pieces[0];

        public AffineFunction? LeastKnown(double[] x, double limit) => null;

        public AffineFunction? LeastNew(double[] x, double limit) => Array.Find(Pieces, piece => piece.At(x) < limit);
    }
}
