using Bilevel.Lp;
using static Bilevel.Tests.Lp.EngineTests;
using static Bilevel.Tests.Lp.LargePrograms;
using static Bilevel.Tests.Oracle.Agreement;

namespace Bilevel.Tests.Lp;

/// <summary>Programs large enough for fill, renewed factors, long steps and several words of every set.</summary>
public class SparseEngineTests
{
    [Fact]
    public void Cold_solves_agree_with_highs_and_the_dense_engine() => ForSeeds(60, seed =>
    {
        LinearProgram program = Large(new(seed), seed);
        using CheckedLp sparse = On(EngineKind.Sparse, program);
        using CheckedLp other = On(seed % 4 < 2 ? EngineKind.Highs : EngineKind.Dense, program.Copy());
        return Fault(sparse, sparse.Solve(), other);
    });

    [Fact]
    public void Warm_solves_agree_with_the_dense_engine_through_changes_cutoffs_and_checkpoints() => ForSeeds(30, seed =>
    {
        var random = new Random(seed);
        LinearProgram program = Large(random, seed);
        using CheckedLp sparse = On(EngineKind.Sparse, program, bytes: seed % 3 * 200_000), dense = On(EngineKind.Dense, program);
        Stack<LinearProgram> earlier = [];
        string? fault = null;
        for (int step = 0; step < 40 && fault is null; step++)
        {
            if (earlier.Count == 0 || random.Next(5) < 3)
            {
                earlier.Push(program.Copy());
                sparse.Push();
                Change(program, sparse.Values, random);
            }
            else
            {
                earlier.Pop().CopyTo(program);
                sparse.Pop();
            }

            double cutoff = random.Next(4) == 0 ? sparse.Proof.Value + random.NextDouble() : double.PositiveInfinity;
            LpStatus status = sparse.Solve(double.IsFinite(cutoff) ? cutoff : double.PositiveInfinity);
            fault = status != LpStatus.CutOff ? Fault(sparse, status, dense)
                : dense.Decide() == LpStatus.Infeasible || dense.Proof.Value >= cutoff - 1e-6 ? null
                : $"cut off at {cutoff}, above {dense.Proof.Value}";
        }

        return fault;
    });

    [Fact]
    public void A_program_that_is_held_at_a_vertex_starts_from_its_basis() => ForSeeds(10, seed =>
    {
        LinearProgram program = Market(new(seed), leastBuses: 60);
        using CheckedLp free = On(EngineKind.Sparse, program.Copy());
        free.Solve();
        foreach (var (variable, _) in free.Basis().Index().Where(own => !own.Item))
        {
            program.Lower[variable] = program.Upper[variable] = free.Values[variable];
        }

        using CheckedLp held = On(EngineKind.Sparse, program);
        return Fault(held, held.Solve(), free) ?? (held.Work > 1 ? $"{held.Work - 1} pivots" : null);
    });

    [Fact]
    public void Bound_flips_in_a_large_dense_tableau_reach_the_same_optimum() => ForSeeds(8, seed =>
    {
        var random = new Random(seed);
        LinearProgram program = Market(random, leastBuses: 80);
        using CheckedLp dense = On(EngineKind.Dense, program), sparse = On(EngineKind.Sparse, program);
        string? fault = null;
        for (int step = 0; step < 10 && fault is null; step++)
        {
            fault = Fault(dense, dense.Decide(), sparse);
            Change(program, dense.Values, random);
        }

        return fault;
    });

    [Fact]
    public void Any_set_of_variables_serves_as_a_basis() => ForSeeds(40, seed =>
    {
        var random = new Random(seed);
        LinearProgram program = Large(random, seed);
        using var engine = new RevisedEngine(program, new(Deadline.Never));
        double share = random.NextDouble();
        bool[] isBasic = [.. Enumerable.Range(0, program.Size).Select(_ => random.NextDouble() < share)];
        engine.SetBasis(isBasic);
        engine.GetBasis(isBasic);
        using CheckedLp dense = On(EngineKind.Dense, program);
        LpStatus status = engine.Solve(double.PositiveInfinity, long.MaxValue), expected = dense.Solve();
        double[] values = Kernel.NewVector(program.Size);
        engine.GetValues(values);
        return isBasic.Count(basic => basic) != program.Rows ? "that is no basis"
            : status != expected ? $"{status} against {expected}"
            : status == LpStatus.Optimal && !AreClose(Kernel.Dot(program.Cost, values), dense.Proof.Value) ? "another optimum"
            : null;
    });

    [Fact]
    public void The_basis_of_a_solved_program_needs_no_pivot() => ForSeeds(20, seed =>
    {
        LinearProgram program = Market(new(seed));
        using CheckedLp solved = On(EngineKind.Sparse, program), copy = On(EngineKind.Sparse, program);
        solved.Solve();
        copy.TakeBasisOf(solved);
        return Fault(copy, copy.Solve(), solved) ?? (copy.Work == 1 ? null : $"{copy.Work - 1} pivots");
    });

    [Fact]
    public void The_interior_point_method_gives_an_optimal_basis_or_none() => ForSeeds(20, seed =>
    {
        LinearProgram program = Large(new(seed), seed);
        using CheckedLp cold = new(program.Copy(), new(Deadline.Never)), warm = new(program, new(Deadline.Never));
        bool[]? basis = InteriorPoint.BasisOf(program, Deadline.Never);
        if (cold.Solve() != LpStatus.Optimal || basis is null)
        {
            return cold.Solve() == LpStatus.Optimal || basis is not null ? "it disagrees on whether there is an optimum" : null;
        }

        // A dense tableau pivots the basis in, which is no part of the solve.
        warm.SetBasis(basis);
        long loading = warm.Work;
        return Fault(warm, warm.Solve(), cold)
            ?? (warm.Work - loading > cold.Work ? $"{warm.Work - loading} pivots from its basis, {cold.Work} without" : null);
    });

    [Fact]
    public void A_probe_is_proved_by_its_multipliers() => ForSeeds(40, seed =>
    {
        var random = new Random(seed);
        LinearProgram program = Scattered(random);
        using CheckedLp lp = On(EngineKind.Sparse, program);
        int variable = random.Next(program.Size);
        if (lp.Solve() != LpStatus.Optimal || lp.Values[variable] + 0.5 > program.Upper[variable])
        {
            return null;
        }

        var trial = new DualBound(program, lp.Values);
        double target = lp.Values[variable] + 0.5, promised = lp.Proof.Value + lp.Probe(variable, target, trial.Multipliers);
        program.Lower[variable] = target;
        double proved = double.IsFinite(promised) ? trial.BoundObjective() : trial.ProvesInfeasible() ? promised : 0;

        // Multipliers that are not refined may prove nothing at all.
        return proved >= promised - 1e-6 || double.IsNegativeInfinity(trial.Value) ? null
            : $"{promised} promised, {proved} proved";
    });

    [Theory]
    [InlineData(nameof(EngineKind.Dense))]
    [InlineData(nameof(EngineKind.Sparse))]
    public void Prices_that_fade_through_a_network_are_proved_at_the_first_try(string kind)
    {
        long programs = 0, retries = 0;
        ForSeeds(40, seed =>
        {
            using CheckedLp lp = On(Enum.Parse<EngineKind>(kind), Market(new(seed)));
            LpStatus status = lp.Solve();
            (programs, retries) = (programs + 1, retries + lp.Retries);
            return status == LpStatus.Optimal ? null : $"{status}";
        });
        Assert.InRange(retries, 0, programs / 100);
    }

    // The check of a solve looks at its multipliers. This looks at its point too.
    private static string? Fault(CheckedLp lp, LpStatus status, CheckedLp other)
    {
        LpStatus expected = other.Decide();
        if (status != expected || (status == LpStatus.Optimal && !AreClose(lp.Proof.Value, other.Proof.Value)))
        {
            return $"{status} at {lp.Proof.Value} against {expected} at {other.Proof.Value}";
        }

        LinearProgram program = lp.Program;
        for (int variable = 0; variable < program.Size && status == LpStatus.Optimal; variable++)
        {
            double value = lp.Values[variable];
            var (activity, size) =
                variable < program.Columns ? (value, 0) : program.Matrix.Measure(variable - program.Columns, lp.Values);
            if (Math.Abs(activity - value) > 1e-8 * (1 + size)
                || value < program.Lower[variable] - 1e-8 || value > program.Upper[variable] + 1e-8)
            {
                return $"variable {variable} is {value} for {activity}";
            }
        }

        return null;
    }

    private static void Change(LinearProgram program, double[] values, Random random)
    {
        for (int count = random.Next(1, 12); count > 0; count--)
        {
            int variable = random.Next(program.Size);
            double limit = Math.Clamp(
                Math.Round(values[variable]) + random.Next(-1, 2), program.Lower[variable], program.Upper[variable]);
            double[] changed = random.Next(3) switch { 0 => program.Lower, 1 => program.Upper, _ => program.Cost };
            changed[variable] = changed == program.Cost ? random.Next(-3, 4) : limit;
        }
    }
}
