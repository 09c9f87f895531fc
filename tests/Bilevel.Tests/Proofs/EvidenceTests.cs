using Bilevel.Lp;
using Bilevel.Methods;
using Bilevel.Proofs;
using Bilevel.Proofs.Checking;
using Bilevel.Reformulation;
using Bilevel.Search;
using Bilevel.Tests.Oracle;
using Conditions = Bilevel.Proofs.Checking.Conditions;

namespace Bilevel.Tests.Proofs;

public class EvidenceTests
{
    private static readonly Limits Ample = new(Deadline.Never, long.MaxValue);

    [Fact]
    public void Logged_multipliers_prove_nearly_all_cuts_of_dense_models() =>
        AssertMostAreProved(Enumerable.Range(1, 5).Select(seed => RandomFamily.OfCase(2, seed)));

    [Fact]
    public void Logged_multipliers_prove_nearly_all_cuts_of_markets() =>
        AssertMostAreProved(Enumerable.Range(1, 60).Select(seed => RandomMarkets.Solved(seed).Model));

    [Fact]
    public void Log_lets_multipliers_go_before_it_counts_as_full()
    {
        var log = new SearchLog(budget: 10_000);
        var evidence = new Evidence(0, [(0, new Multiplier[200])]);
        log.Add(new([Literal.PrimalSide(0)]), evidence);
        Assert.Same(evidence, log.Nogoods[0].Evidence);

        for (int pair = 1; pair < 10; pair++)
        {
            log.Add(new([Literal.PrimalSide(pair)]), evidence);
        }

        Assert.Equal((10, false), (log.Nogoods.Count, log.IsFull));
        Assert.All(log.Nogoods, nogood => Assert.Null(nogood.Evidence));
    }

    private static void AssertMostAreProved(IEnumerable<Model> models)
    {
        bool[] outcomes = [.. models.SelectMany(Outcomes)];
        Assert.InRange(outcomes.Length, 100, int.MaxValue);
        Assert.InRange(outcomes.Average(isProved => isProved ? 1 : 0), 0.97, 1);
    }

    // For each nogood with evidence, whether that is enough. A wrong map of the rows would only show as a slower proof.
    private static List<bool> Outcomes(Model model)
    {
        var kkt = new KktSystem(model, Relaxation.None, presolve: false, Deadline.Never);
        var (problem, log) = (new Problem(model, Relaxation.None, kkt, 1e-6, Ample), new SearchLog(long.MaxValue));
        new TreeSearch(problem.Program, problem.Incumbent, Ample, TreeSettings.BestBound with { Log = log }).Run(null);

        var conditions = new Conditions(model, Relaxation.None);
        var translation = new Translation(kkt, problem.Program, conditions, Deadline.Never);
        var incumbent = new ExactIncumbent(conditions, new(1, 1_000_000));
        using var prover = new LeafProver(new(conditions, Deadline.Never), incumbent, Ample, new(long.MaxValue));
        if (problem.Incumbent.Best is KktPoint best)
        {
            prover.Close([.. translation.SidesAt(best.Values, best.Ray), .. translation.IntegersAt(best.Values)], () => true);
        }

        return [.. from nogood in log.Nogoods
                   where nogood.Evidence is not null
                   let premises = new Step(nogood.Literals.Select(translation.PremiseOf)).Premises
                   where !new Box(conditions, premises).IsEmpty
                   select translation.EstimateOf(nogood.Evidence) is Estimate logged
                       && prover.TryMultipliers(premises, logged) is not null];
    }
}
