using Bilevel.Lp;
using Bilevel.Methods;
using Bilevel.Proofs;
using Bilevel.Proofs.Checking;
using Bilevel.Reformulation;
using Bilevel.Search;
using Bilevel.Tests.Oracle;
using static Bilevel.Tests.Oracle.Agreement;
using Conditions = Bilevel.Proofs.Checking.Conditions;

namespace Bilevel.Tests.Proofs;

public class WrongSearchTests : Certifying
{
    [Fact]
    public void Invented_cuts_and_points_are_overruled() => ForSeeds(400, seed =>
    {
        Model model = seed % 2 == 0 ? RandomModels.Small(seed) : RandomModels.WithDuals(seed);
        return FaultAfterLies(model, Enumeration.Solve(model), seed);
    });

    [Fact]
    public void Invented_cuts_and_points_are_overruled_in_markets() => ForSeeds(60, seed =>
    {
        var (model, truth) = RandomMarkets.Solved(seed);
        return FaultAfterLies(model, truth, seed);
    });

    [Theory]
    [InlineData("1.0000000000000000001", "1", "10000000000000000001/10000000000000000000")]
    [InlineData("1", "1.0000000000000000001", "10000000000000000001/10000000000000000000")]
    public void Piece_better_by_less_than_a_double_shows_is_found(string left, string right, string optimum) => Assert.Null(Fault(
        Blp($"leader\n var x in [-{left}, {right}]\n maximize y\nfollower\n var y in [0, 2]\n minimize y\n y >= x\n y >= -x"),
        ExactAnswer.Optimal(Parse(optimum))));

    [Fact]
    public void Point_that_is_feasible_only_up_to_rounding_is_given_up()
    {
        Model model =
            Blp("leader\n var x in [0, 1]\n minimize x\n y >= 1.0000000000000000001\nfollower\n var y\n maximize y\n y <= x");

        Assert.Equal(Status.Infeasible, Solver.Solve(model, Exactly).Status);
        Assert.Equal("The model is infeasible.", Check.Certificate(model, Certificate).Message);
    }

    [Fact]
    public void Slope_too_slight_for_doubles_is_found_to_be_unbounded()
    {
        Model model = Blp("leader\n var x >= 0\n minimize x - y\nfollower\n var y\n minimize y\n y >= 1.0000000000000000001 x");

        Assert.Null(Fault(model, ExactAnswer.Unbounded));
    }

    [Fact]
    public void Exact_simplex_proves_each_outcome_from_any_start() => ForSeeds(300, seed =>
    {
        var conditions = new Conditions(RandomModels.Small(seed), Relaxation.All);
        var (simplex, random) = (new ExactRelaxation(conditions), new Random(seed));
        Box[] boxes = [.. Enumerable.Range(0, 6).Select(_ => new Box(conditions, RandomSides(conditions, random)))];
        return boxes.Where(box => !box.IsEmpty).All(box => IsProved(conditions, box, Solve(box)))
            ? null
            : "not proved";

        ExactOutcome Solve(Box box) => simplex.Solve(box, _ => null, _ => random.Next(2) == 0, Deadline.Never);
    });

    private static Premise[] RandomSides(Conditions conditions, Random random) =>
        [.. from pair in conditions.Pairs.Index()
            where pair.Item is not null && random.Next(4) == 0
            select random.Next(2) == 0 ? Premise.PrimalSide(pair.Index) : Premise.PrimalSide(pair.Index).Negation];

    private static bool IsProved(Conditions conditions, Box box, ExactOutcome outcome)
    {
        var (multipliers, values, direction) = outcome;
        if (direction is not null)
        {
            return IsInside(values) && IsInside([.. values.Zip(direction, (value, rate) => value + (1_000_000_000 * rate))])
                && direction[conditions.Objective].Sign < 0;
        }

        return new RowSum(conditions, multipliers, box).Bound == (values?[conditions.Objective] ?? Rational.PositiveInfinity)
            && (values is null || IsInside(values));

        bool IsInside(Rational[] point) => PointRules.Complete(conditions, point).SequenceEqual(point)
            && point.Index().All(entry => entry.Item >= box[entry.Index].Lower && entry.Item <= box[entry.Index].Upper);
    }

    private static Evidence InventedEvidence(ComplementarityProgram program, Random random) => new(
        random.Next(2) == 0 ? double.PositiveInfinity : 1e6,
        [.. from block in program.Blocks.Index()
            let rows = Enumerable.Range(0, block.Item.Program.Rows).Where(_ => random.Next(2) == 0)
            select (block.Index, rows.Select(row => new Multiplier(row, random.Next(-3, 3) + 0.5)).ToArray())]);

    // The log closes the whole tree with cuts and multipliers that were drawn at random.
    private string? FaultAfterLies(Model model, ExactAnswer truth, int seed)
    {
        var kkt = new KktSystem(model, Relaxation.None, presolve: false, Deadline.Never);
        var (log, random) = (new SearchLog(long.MaxValue), new Random(seed));
        var limits = new Limits(Deadline.Never, long.MaxValue);
        var problem = new Problem(model, Relaxation.None, kkt, Exactly.Gap, limits);
        for (int k = 0; k < 6 && kkt.Pairs.Count > 0; k++)
        {
            Action<Nogood> add =
                random.Next(2) == 0 ? cut => log.Add(cut, InventedEvidence(problem.Program, random)) : log.AddLearnt;
            Literal[] literals = [.. Enumerable.Range(0, random.Next(1, 3)).Select(_ => random.Next(kkt.Pairs.Count)).Distinct()
                .Select(pair => random.Next(2) == 0 ? Literal.PrimalSide(pair) : Literal.DualSide(pair))];
            add(new(literals));
            log.Root.Split(literals[0]);
        }

        double[] point = [.. kkt.Quantities.Select(_ => (double)random.Next(3))];
        var prover = new Prover(problem, Exactly.Threads, limits);
        prover.MakeExact(point, seed % 5 == 0 ? point : null);
        Proof proof = prover.ProveTree(log, stoppedAt: null, Deadline.Never);
        using var text = new StringWriter();
        proof.Write(text, Relaxation.None, Deadline.Never);
        return proof.Status == truth.Status
            ? Fault(CheckText(model, text.ToString()), truth)
            : $"{proof.Status}, expected {truth}";
    }
}
