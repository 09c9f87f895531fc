using Bilevel.Lp;
using static Bilevel.Tests.Oracle.Agreement;

namespace Bilevel.Tests.Lp;

public class EngineTests
{
    private static readonly Limits Usual = new(Deadline.Never, Bytes: 1 << 20);

    [Theory]
    [InlineData(nameof(EngineKind.Dense))]
    [InlineData(nameof(EngineKind.Sparse))]
    public void Own_engine_agrees_with_highs_without_a_second_try(string kind)
    {
        long programs = 0, withoutHighs = 0;
        ForSeeds(1500, seed =>
        {
            LinearProgram program = RandomProgram(new(seed));
            using CheckedLp own = On(Enum.Parse<EngineKind>(kind), program), highs = On(EngineKind.Highs, program);
            string? fault = Compare(own, own.Solve(), highs);
            (programs, withoutHighs) = (programs + 1, withoutHighs + highs.Retries);
            return fault ?? (own.Retries == 0 ? null : "the first answer failed its check");
        });

        // HiGHS now and then answers "unknown"; our engine then stands in, which compares nothing.
        Assert.InRange(withoutHighs, 0, programs / 100);
    }

    [Fact]
    public void Warm_solves_agree_with_cold_ones_through_changes_and_checkpoints()
    {
        long runs = 0, retries = 0;
        ForSeeds(300, seed =>
        {
            var random = new Random(seed);
            LinearProgram program = RandomProgram(random);
            using CheckedLp warm = On((EngineKind)(seed % 3), program, bytes: seed % 2 == 0 ? 1 << 22 : 40_000);
            string? fault = null;
            for (int step = 0, depth = 0; step < 30 && fault is null; step++)
            {
                bool goesDown = depth == 0 || random.Next(3) > 0;
                depth += goesDown ? 1 : -1;
                (goesDown ? warm.Push : (Action)warm.Pop)();
                Vary(program, random.Next(program.Size), random);
                using CheckedLp cold = On(EngineKind.Dense, program.Copy());
                fault = Compare(warm, warm.Solve(), cold);
            }

            (runs, retries) = seed % 3 < 2 ? (runs + 1, retries + warm.Retries) : (runs, retries);
            return fault;
        });

        // A ray must hold to the last digits, so after many warm pivots one of ours may need new factors. That has to be rare.
        Assert.InRange(retries, 0, runs / 100);
    }

    [Fact]
    public void Probe_never_promises_more_than_a_solve_finds() => ForSeeds(500, seed =>
    {
        var random = new Random(seed);
        LinearProgram program = RandomProgram(random);
        using CheckedLp lp = On((EngineKind)(seed % 2), program);
        int variable = random.Next(program.Size);
        if (lp.Solve() != LpStatus.Optimal || lp.Values[variable] + 1 > program.Upper[variable])
        {
            return null;
        }

        double promised = lp.Proof.Value + lp.Probe(variable, program.Lower[variable] = lp.Values[variable] + 1);
        return lp.Solve() == LpStatus.Infeasible || lp.Proof.Value >= promised - 1e-7
            ? null
            : $"{promised} promised, {lp.Proof.Value} found";
    });

    [Fact]
    public void Rates_keep_the_rows_and_move_one_nonbasic_variable() => AtOptima((program, lp, random) =>
    {
        var (moved, isBasic, rates) = (random.Next(program.Size), lp.Basis(), Kernel.NewVector(program.Size));
        return lp.GetRates(moved, rates) == isBasic[moved] ? "only a nonbasic variable has rates"
            : isBasic[moved] ? null
            : Enumerable.Range(0, program.Size).Any(own => !isBasic[own] && rates[own] != (own == moved ? 1 : 0))
                ? "a nonbasic variable has the wrong rate"
            : MostMissed(program, rates) > 1e-9 ? "a row is missed"
            : null;
    });

    [Fact]
    public void Refining_brings_a_disturbed_point_back() => AtOptima((program, lp, random) =>
    {
        double[] before = [.. lp.Values];
        foreach (var (variable, isBasic) in lp.Basis().Index())
        {
            lp.Values[variable] += isBasic ? 1e-3 * random.NextDouble() : 0;
        }

        return lp.RefineValues() && before.Zip(lp.Values).All(own => Math.Abs(own.First - own.Second) <= 1e-9)
            ? null
            : $"a row is missed by {MostMissed(program, lp.Values)}";
    });

    [Fact]
    public void An_interrupted_solve_has_a_true_bound()
    {
        int finite = 0;
        ForSeeds(300, seed =>
        {
            var random = new Random(seed);
            LinearProgram program = RandomProgram(random);
            using var stop = new CancellationTokenSource();
            program.Engine = (EngineKind)(seed % 2);
            using CheckedLp lp = new(program, Usual with { Deadline = new(null, stop.Token) }), cold = new(program, Usual);
            lp.Solve();
            Vary(program, random.Next(program.Size), random);
            stop.Cancel();
            if (Record.Exception(() => lp.Solve()) is not OperationCanceledException || cold.Solve() != LpStatus.Optimal)
            {
                return null;
            }

            double bound = lp.BoundSoFar();
            finite += double.IsFinite(bound) ? 1 : 0;
            return bound <= cold.Proof.Value + 1e-7 ? null : $"{bound} is above {cold.Proof.Value}";
        });
        Assert.InRange(finite, 5, int.MaxValue);
    }

    [Fact]
    public void Beales_cycling_example_is_solved()
    {
        LinearProgram program = Program([[0.25, -8, -1, 9], [0.5, -12, -0.5, 3], [0, 0, 1, 0]]);
        double[] cost = [-0.75, 20, -0.5, 6];
        cost.CopyTo(program.Cost, 0);
        Array.Fill(program.Upper, double.PositiveInfinity, 0, 4);
        Array.Fill(program.Lower, double.NegativeInfinity, 4, 3);
        program.Upper[6] = 1;
        using CheckedLp lp = new(program, Usual);

        Assert.Equal(LpStatus.Optimal, lp.Solve());
        Assert.Equal(-1.25, lp.Proof.Value, 1e-9);
    }

    [Fact]
    public void Wrong_multipliers_prove_nothing()
    {
        // min x with x >= 0 and the row 2x >= 4.
        LinearProgram program = Program([[2]]);
        (program.Cost[0], program.Lower[1]) = (1, 4);
        Array.Fill(program.Upper, double.PositiveInfinity, 0, 2);
        var proof = new DualBound(program, near: Kernel.NewVector(program.Size));

        proof.Multipliers[0] = 0.5;
        Assert.InRange(proof.BoundObjective(), 2 - 1e-12, 2);
        Assert.False(proof.ProvesInfeasible());
        proof.Multipliers[0] = 0.6;
        Assert.Equal(double.NegativeInfinity, proof.BoundObjective());
    }

    [Theory]
    [InlineData(nameof(EngineKind.Dense))]
    [InlineData(nameof(EngineKind.Sparse))]
    public void Re_solving_allocates_nothing(string kind)
    {
        var random = new Random(1);
        LinearProgram program =
            Program([.. Enumerable.Range(0, 20).Select(_ => Enumerable.Range(0, 30).Select(_ => random.NextDouble()).ToArray())]);
        Array.Fill(program.Upper, 1, 0, program.Size);
        Array.Fill(program.Cost, -1, 0, program.Columns);
        using CheckedLp lp = On(Enum.Parse<EngineKind>(kind), program);
        lp.Solve();
        double atRoot = lp.Proof.Value;
        Dive();
        Dive();
        long bytes = GC.GetAllocatedBytesForCurrentThread();
        Dive();

        Assert.Equal(bytes, GC.GetAllocatedBytesForCurrentThread());
        Assert.True(lp.Proof.Value > atRoot);

        void Dive()
        {
            lp.Push();
            Array.Fill(program.Upper, 0, 0, 20);
            lp.Solve();
            Array.Fill(program.Upper, 1, 0, 20);
            lp.Pop();
        }
    }

    internal static CheckedLp On(EngineKind kind, LinearProgram program, long bytes = 1 << 20)
    {
        program.Engine = kind;
        return new(program, Usual with { Bytes = bytes });
    }

    private static string? Compare(CheckedLp solved, LpStatus status, CheckedLp other) =>
        other.Solve() is var expected && (expected != status || status == LpStatus.Doubt) ? $"{status} against {expected}"
        : status == LpStatus.Optimal && !AreClose(solved.Proof.Value, other.Proof.Value)
            ? $"{solved.Proof.Value} against {other.Proof.Value}"
        : null;

    private static void AtOptima(Func<LinearProgram, CheckedLp, Random, string?> check) => ForSeeds(300, seed =>
    {
        var random = new Random(seed);
        LinearProgram program = RandomProgram(random);
        using CheckedLp lp = On((EngineKind)(seed % 2), program);
        return lp.Solve() == LpStatus.Optimal ? check(program, lp, random) : null;
    });

    private static double MostMissed(LinearProgram program, double[] values) =>
        Enumerable.Range(0, program.Rows)
            .Max(row => Math.Abs(program.Matrix.Activity(row, values) - values[program.Columns + row]));

    internal static LinearProgram Program(double[][] rows)
    {
        var matrix = new SparseRows();
        foreach (double[] row in rows)
        {
            foreach (var (column, value) in row.Index().Where(entry => entry.Item != 0))
            {
                matrix.Add(column, value);
            }

            matrix.EndRow();
        }

        return new(matrix.Build(rows[0].Length));
    }

    // Small whole numbers and many zeros make ties and degenerate vertices common.
    private static LinearProgram RandomProgram(Random random)
    {
        var (rows, columns, sparsity) = (random.Next(1, 25), random.Next(1, 30), random.Next(1, 5));
        LinearProgram program = Program([.. Enumerable.Range(0, rows).Select(
            _ => Enumerable.Range(0, columns).Select(_ => random.Next(sparsity) == 0 ? random.Next(-3, 4) : 0.0).ToArray())]);
        for (int variable = 0; variable < program.Size; variable++)
        {
            Vary(program, variable, random);
        }

        return program;
    }

    private static void Vary(LinearProgram program, int variable, Random random)
    {
        int centre = random.Next(8) == 0 ? random.Next(-3, 4) : 0;
        program.Lower[variable] = random.Next(4) == 0 ? double.NegativeInfinity : centre - random.Next(3);
        program.Upper[variable] = random.Next(4) == 0 ? double.PositiveInfinity : centre + random.Next(3);
        program.Cost[variable] = random.Next(variable < program.Columns ? 2 : 8) == 0 ? random.Next(-3, 4) : 0;
    }
}
