using System.Globalization;
using Bilevel.Modeling;

namespace Bilevel.Tests.Oracle;

/// <summary>Exact rewrites of a model that keep its status and, but for <see cref="NegateLeader"/>, its optimum.</summary>
internal static class Disguises
{
    /// <summary>Duplicates a row, negates the followers, permutes and scales.</summary>
    public static Model All(Model model, int seed, int exponent) =>
        Scale(Permute(NegateFollowers(DuplicateRow(model, seed)), seed), seed, exponent);

    /// <summary>Multiplies rows, continuous columns and followers' objectives by 10^k, with |k| up to the exponent.</summary>
    public static Model Scale(Model model, int seed, int exponent)
    {
        Random random = new(seed);
        return new Rewrite(model) { Exponent = () => random.Next(-exponent, exponent + 1) }.Apply();
    }

    /// <summary>Reorders the variables, the rows and the followers.</summary>
    public static Model Permute(Model model, int seed) => new Rewrite(model) { Rank = new Random(seed).Next }.Apply();

    /// <summary>States one row twice. The two share its dual, so the leader uses their sum.</summary>
    public static Model DuplicateRow(Model model, int seed) =>
        new Rewrite(model) { Duplicate = model.Rows.ElementAtOrDefault(new Random(seed).Next(model.Rows.Count)) }.Apply();

    /// <summary>Turns each follower's min f into max -f, and the reverse.</summary>
    public static Model NegateFollowers(Model model) => new Rewrite(model) { FollowerSign = -1 }.Apply();

    /// <summary>Turns the leader's min F into max -F, and the reverse, which negates the optimum.</summary>
    public static Model NegateLeader(Model model) => new Rewrite(model) { LeaderSign = -1 }.Apply();

    /// <summary>States the leader's bounds as rows, each times a factor.</summary>
    public static Model BoundsAsRows(Model model, int seed) =>
        new Rewrite(model) { BoundFactor = () => 3 - (10 * (seed++ % 2)) }.Apply();

    /// <summary>Moves the leader's objective, with its products, into a row that bounds a new variable.</summary>
    public static Model ObjectiveAsRow(Model model)
    {
        Level leader = new Rewrite(model).Apply().Leader;
        Variable worth = leader.AddVariable("worth");
        leader.AddRow(leader.Sense == Sense.Minimize ? worth >= leader.Objective : worth <= leader.Objective);
        leader.SetObjective(leader.Sense, worth.ToPolynomial());
        return leader.Model;
    }

    /// <summary>
    /// Spreads the leader's objective over names, each given by an equality or an inequality, which a last name adds up.
    /// </summary>
    public static Model Named(Model model, int seed)
    {
        Random random = new(seed);
        Level leader = new Rewrite(model).Apply().Leader;
        ILookup<bool, Term> terms = leader.ObjectiveTerms.Terms.ToLookup(term => !term.IsProduct && random.Next(2) == 0);
        Expression total = NameOf("total", NameOf("some", Sum(terms[true])) + NameOf("rest", Sum(terms[false])));
        leader.SetObjective(leader.Sense, total.ToPolynomial());
        return leader.Model;

        Expression Sum(IEnumerable<Term> own) => new(leader.Model, [.. own]);

        Expression NameOf(string name, Expression sum)
        {
            Expression named = ((3 - (5 * random.Next(2))) * leader.AddVariable(name)) + random.Next(3);
            leader.AddRow($"is_{name}", random.Next(2) == 0 ? named == sum : leader.Sign * (named - sum) >= 0);
            return named;
        }
    }

    private sealed class Rewrite(Model original)
    {
        private readonly Model copy = new();
        private readonly Dictionary<Level, (Level Copy, int Exponent)> levels = [];

        // Each symbol of the original in terms of the copy's.
        private readonly Dictionary<Symbol, Expression> symbols = new() { [Symbol.One] = 1 };

        public Func<int> Exponent { get; init; } = () => 0;

        public Func<int> Rank { get; init; } = () => 0;

        public Row? Duplicate { get; init; }

        public int FollowerSign { get; init; } = 1;

        public int LeaderSign { get; init; } = 1;

        public Func<int>? BoundFactor { get; init; }

        public Model Apply()
        {
            levels[original.Leader] = (copy.Leader, 0);
            foreach (Level follower in original.Followers.OrderBy(_ => Rank()))
            {
                levels[follower] = (copy.AddFollower(follower.Name), Exponent());
            }

            foreach (Variable variable in original.Variables.OrderBy(_ => Rank()))
            {
                Copy(variable);
            }

            // A row that uses duals must come after the rows that have them.
            foreach (Row row in original.Rows.OrderBy(row => row.Body.Terms.Any(term => term.First.IsDual)).ThenBy(_ => Rank()))
            {
                Copy(row, row.Name);
                if (row == Duplicate)
                {
                    Copy(row, $"{row.Name}_again{original.Rows.Count}");
                }
            }

            foreach (var (level, (twin, exponent)) in levels)
            {
                int sign = level.IsLeader ? LeaderSign : FollowerSign;
                Sense sense = sign * level.Sign > 0 ? Sense.Minimize : Sense.Maximize;
                twin.SetObjective(sense, Times(sign * Ten(exponent), level.ObjectiveTerms));
            }

            return copy;
        }

        private void Copy(Variable variable)
        {
            int exponent = variable.IsInteger ? 0 : Exponent();
            var (lower, upper) = (Ten(-exponent) * variable.ExactLower, Ten(-exponent) * variable.ExactUpper);
            bool hasRows = BoundFactor is not null && variable.Level.IsLeader;
            Variable twin = levels[variable.Level].Copy.Declare(
                variable.Name,
                hasRows ? double.NegativeInfinity : lower,
                hasRows ? double.PositiveInfinity : upper,
                variable.IsInteger);
            symbols[Symbol.OfVariable(variable.Index)] = Ten(exponent) * twin;
            foreach (var (sign, bound) in hasRows ? new[] { (1, lower), (-1, upper) } : [])
            {
                if (double.IsFinite(bound.Value) && BoundFactor() is int factor)
                {
                    Expression slack = (factor * twin) - Expression.Of(factor * bound);
                    copy.Leader.AddRow($"{variable}_{sign}", sign * factor > 0 ? slack >= 0 : slack <= 0);
                }
            }
        }

        // A dual grows with its follower's objective and shrinks as its row grows.
        private void Copy(Row row, string name)
        {
            var (level, objectiveExponent) = levels[row.Level];
            int exponent = Exponent();
            Number factor = Ten(exponent);
            Row twin = level.AddRow(name, Times(factor.Value, row.Body), factor * row.ExactLower, factor * row.ExactUpper);
            if (!level.IsLeader)
            {
                Symbol dual = Symbol.OfDual(row.Index);
                Expression share = FollowerSign * Ten(exponent - objectiveExponent) * twin.Dual;
                symbols[dual] = symbols.GetValueOrDefault(dual, 0) + share;
            }
        }

        private Polynomial Times(double factor, Polynomial polynomial) => Expression.Sum(
            from term in polynomial.Terms
            select Expression.Of(factor * term.Coefficient) * symbols[term.First] * symbols[term.Second]).ToPolynomial();

        private static double Ten(int exponent) =>
            double.Parse(FormattableString.Invariant($"1e{exponent}"), CultureInfo.InvariantCulture);
    }
}
