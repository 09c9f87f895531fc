using Bilevel.Modeling;
using Bilevel.Reformulation;
using Bilevel.Search;

namespace Bilevel.Methods;

/// <summary>
/// Solves a model with a few switches once for each of their settings, each by a <see cref="Portfolio"/> of its own. With its
/// <see cref="Gate"/> rows settled, a model falls into its hours again, and every other search applies to it. The setting with
/// the least bound goes next, and that bound is the whole's.
/// </summary>
internal sealed class SwitchSettings : IContender
{
    private const int MostSwitches = 8;

    // Leaves room for the different units of the two programs.
    private const double GapShare = 0.99;

    private readonly Problem whole;
    private readonly int[] switches;
    private readonly Limits limits;
    private readonly int threads;
    private readonly Technique off;
    private readonly Setting[] settings;

    private SwitchSettings(Problem whole, int[] switches, Limits limits, int threads, Technique off)
    {
        (this.whole, this.switches, this.limits, this.threads, this.off) = (whole, switches, limits, threads, off);
        settings = [.. Enumerable.Range(0, 1 << switches.Length).Select(bits => new Setting(bits))];
    }

    public double Bound => Math.Min(whole.Incumbent.Value, settings.Min(setting => setting.Bound));

    public long Iterations => settings.Sum(setting => setting.Iterations);

    public double LeastShare => 1;

    /// <summary>Null without switches, and with too many.</summary>
    public static SwitchSettings? For(Problem problem, Limits limits, int threads, Technique off) =>
        problem.Kkt.Gates.Values.Select(gate => gate.Binary).Distinct().ToArray() is { Length: > 0 and <= MostSwitches } switches
            ? new(problem, switches, limits, threads, off)
            : null;

    public Status TakeTurn(Action? onStep)
    {
        Incumbent incumbent = whole.Incumbent;
        while (!limits.Meter.IsTurnOver && !incumbent.IsUnbounded)
        {
            limits.Deadline.ThrowIfPassed();
            if (settings.Where(one => !one.IsDone)
                .MinBy(one => (one.Bound, one.Solve?.Portfolio.Effort ?? 0)) is not Setting next)
            {
                return double.IsPositiveInfinity(Bound) ? Status.Infeasible
                    : Bound >= incumbent.Cutoff || incumbent.IsReachedBy(Bound) ? Status.Optimal
                    : Status.Unproven;
            }

            Advance(next, onStep);
        }

        return incumbent.IsUnbounded ? Status.Unbounded : Status.Limit;
    }

    public void Dispose() => Array.ForEach(settings, setting => setting.Solve?.Portfolio.Dispose());

    private void Advance(Setting setting, Action? onStep)
    {
        var (problem, portfolio) = setting.Solve ??= Start(setting.Bits);
        long before = portfolio.Effort;
        Status status = portfolio.TakeTurn(onStep);
        limits.Meter.Charge(portfolio.Effort - before);
        if (problem.Incumbent.Best is var (_, value, ray))
        {
            whole.Offer(problem.Judge.Best!, InWhole(value), ray is null ? null : problem.Kkt.ToPoint(ray));
        }

        setting.Iterations = portfolio.Iterations;
        setting.Bound = status == Status.Infeasible
            ? double.PositiveInfinity
            : InWhole(Math.Min(portfolio.Bound, problem.Incumbent.Value));
        if (status != Status.Limit || setting.Bound >= whole.Incumbent.Cutoff)
        {
            portfolio.Dispose();
            (setting.Solve, setting.IsDone) = (null, true);
        }

        double InWhole(double objective) => problem.Program.Unscale(objective) / whole.Program.Unit;
    }

    // Variables and rows keep their places, so a point of this model is one of the whole.
    private (Problem, Portfolio) Start(int bits)
    {
        var draft = new Draft(whole.Model, whole.Relax);
        var values = switches.Index().ToDictionary(one => Symbol.OfVariable(one.Item), one => (Number)((bits >> one.Index) & 1));
        foreach (var (symbol, value) in values)
        {
            draft.Fix(symbol.Index, value);
        }

        draft.Followers.Append(draft.Leader).ToList().ForEach(level => level.Objective = Settled(level.Objective));
        for (int index = 0; index < draft.Rows.Count; index++)
        {
            draft.Rows[index] = draft.Rows[index] with { Body = Settled(draft.Rows[index].Body) };
            if (draft.Rows[index].Body.Degree == 0 && whole.Kkt.Gates.ContainsKey(whole.Kkt.QuantityOfRow(index)))
            {
                draft.Drop(index);
            }
        }

        var problem = Problem.Presolved(draft.Build(), Relaxation.None, GapShare * whole.Gap, limits.Share(settings.Length));
        return (problem, new(problem, threads, off));

        Polynomial Settled(Polynomial sum) => Polynomial.Of([.. sum.Terms.Select(term => Term.Product(
            term.Coefficient * values.GetValueOrDefault(term.First, 1) * values.GetValueOrDefault(term.Second, 1),
            values.ContainsKey(term.First) ? Symbol.One : term.First,
            values.ContainsKey(term.Second) ? Symbol.One : term.Second))]);
    }

    private sealed class Setting(int bits)
    {
        public int Bits => bits;

        public (Problem Problem, Portfolio Portfolio)? Solve { get; set; }

        /// <summary>In the units of the whole.</summary>
        public double Bound { get; set; } = double.NegativeInfinity;

        public long Iterations { get; set; }

        public bool IsDone { get; set; }
    }
}
