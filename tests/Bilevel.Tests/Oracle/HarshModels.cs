using System.Globalization;
using Bilevel.Modeling;

namespace Bilevel.Tests.Oracle;

/// <summary>
/// Small degenerate models with the numbers that break tolerances: penalties of 1e5 to 1e9 beside small costs, bounds of up to
/// 1e18, followers' costs that agree to between 8 and 18 digits, and binaries that switch huge capacities.
/// </summary>
internal sealed class HarshModels
{
    private readonly Random random;
    private readonly Model plain;
    private readonly Model model = new();
    private readonly Dictionary<Level, Level> levels = [];
    private readonly Dictionary<Level, List<Term>> objectives = [];
    private readonly bool hasPenalties, hasFarBounds, hasNearTies;

    private HarshModels(int seed, Model plain)
    {
        (random, this.plain) = (new(seed), plain);
        int kinds = random.Next(1, 8);
        (hasPenalties, hasFarBounds, hasNearTies) = ((kinds & 1) != 0, (kinds & 2) != 0, (kinds & 4) != 0);
    }

    public static Model Of(int seed) => Of(seed, seed % 4 == 0 ? RandomModels.WithDuals(seed) : RandomModels.Small(seed));

    public static Model Of(int seed, Model plain) => new HarshModels(seed, plain).Build();

    public static Number Ten(int exponent) =>
        double.Parse(FormattableString.Invariant($"1e{exponent}"), CultureInfo.InvariantCulture);

    // Variables and rows keep their places, so the plain model's terms hold for this one.
    private Model Build()
    {
        foreach (Level level in plain.Followers.Prepend(plain.Leader))
        {
            levels[level] = level.IsLeader ? model.Leader : model.AddFollower(level.Name);
            objectives[level] = level.IsLeader ? LeadersCosts() : FollowersCosts(level);
        }

        foreach (Variable variable in plain.Variables)
        {
            levels[variable.Level].Declare(variable.Name, Far(variable.ExactLower), Far(variable.ExactUpper), variable.IsInteger);
        }

        Variable? twinned = plain.Variables.Where(variable => hasNearTies && !variable.Level.IsLeader && Chance(0.3))
            .FirstOrDefault();
        Term[] twin = twinned is null ? [] : [AddTwin(twinned)];
        Row[] softened = [.. plain.Rows.Where(_ => hasPenalties && Chance(0.4)).Take(2)];
        foreach (Row row in plain.Rows)
        {
            IEnumerable<Term> terms = row.Body.Terms.Concat(softened.Contains(row) ? AddPenalisedSlacks(row) : []).Concat(
                from term in row.Body.Linear
                from copy in twin
                where term.First == Symbol.OfVariable(twinned.Index)
                select copy with { Coefficient = term.Coefficient });
            levels[row.Level].AddRow(row.Name, Polynomial.Of([.. terms]), Far(row.ExactLower), Far(row.ExactUpper));
        }

        if (hasFarBounds && Chance(0.25) && plain.Variables.Count > 0)
        {
            AddSwitch(plain.Variables[random.Next(plain.Variables.Count)]);
        }

        foreach (var (level, twinLevel) in levels)
        {
            twinLevel.SetObjective(level.Sense, Polynomial.Of([.. objectives[level]]));
        }

        return model;
    }

    private List<Term> LeadersCosts() => [.. plain.Leader.ObjectiveTerms.Terms.Select(term => term with
    {
        Coefficient = term.Coefficient * (!hasPenalties ? 1 : Chance(0.2) ? Penalty() : Chance(0.2) ? Ten(-random.Next(5)) : 1),
    })];

    private List<Term> FollowersCosts(Level follower)
    {
        Number scale = hasNearTies && Chance(0.5) ? Ten(random.Next(3, 8)) : 1;
        return [.. follower.ObjectiveTerms.Terms.Select(term => term with
        {
            Coefficient = scale * (hasNearTies && Chance(0.5) ? Nearly(term.Coefficient) : term.Coefficient),
        })];
    }

    // The same column at nearly the same cost, which the leader values differently.
    private Term AddTwin(Variable variable)
    {
        Variable twin = levels[variable.Level].AddVariable("twin", 0, Chance(0.5) ? double.PositiveInfinity : random.Next(1, 4));
        Symbol symbol = Symbol.OfVariable(twin.Index);
        List<Term> costs = objectives[variable.Level];
        costs.AddRange([.. from term in costs
            where !term.IsProduct && term.First == Symbol.OfVariable(variable.Index)
            select new Term(Nearly(term.Coefficient), symbol)]);
        objectives[plain.Leader].Add(new(random.Next(-3, 4), symbol));
        return new(1, symbol);
    }

    private Term[] AddPenalisedSlacks(Row row)
    {
        int[] signs = !row.Level.IsLeader ? [double.IsFinite(row.Lower) ? 1 : -1] : [1, -1];
        Number penalty = Penalty();
        return Array.ConvertAll(signs, sign =>
        {
            Symbol slack = Symbol.OfVariable(levels[row.Level].AddVariable($"slack{model.Variables.Count}", 0).Index);
            foreach (Level payer in new[] { row.Level, plain.Leader }.Distinct()
                .Where(level => level == row.Level || Chance(0.5)))
            {
                objectives[payer].Add(new(payer.Sign * penalty, slack));
            }

            return new Term(sign, slack);
        });
    }

    private void AddSwitch(Variable switched)
    {
        Variable binary = model.Leader.AddBinary("switch");
        levels[switched.Level].AddRow(model.Variables[switched.Index] <= Ten(random.Next(6, 16)).Value * binary);
        objectives[plain.Leader].Add(new(plain.Leader.Sign * random.Next(1, 4), Symbol.OfVariable(binary.Index)));
    }

    private Number Far(Number bound) => hasFarBounds && double.IsInfinity(bound.Value) && Chance(0.6)
        ? Math.Sign(bound.Value) * Ten(random.Next(6, 19))
        : bound;

    private Number Nearly(Number cost) => cost * (1 + (random.Next(-3, 4) * Ten(-random.Next(8, 19))));

    private Number Penalty() => Ten(random.Next(5, 10));

    private bool Chance(double probability) => random.NextDouble() < probability;
}
