using Bilevel.Modeling;
using Fractions;
using Known = System.Collections.Generic.Dictionary<Bilevel.Modeling.Symbol, Fractions.Fraction>;

namespace Bilevel.Tests.Oracle;

/// <summary>
/// Solves a small model exactly by brute force, sharing nothing with the solver but the model. For each value of the leader's
/// integers and each choice of the followers' active rows and bounds, the feasible points form a polyhedron; the answer is the
/// best over all of them. Only empty polyhedra are skipped. Products that remain are left to <see cref="Quantities"/>. An integer
/// follower's integers are listed too, and in place of multipliers it must reach the best value of all its replies.
/// </summary>
internal static class Enumeration
{
    /// <param name="model">The model.</param>
    /// <param name="squares">What the leader's objective, as one to minimise, holds beside the model's.</param>
    /// <exception cref="NotSupportedException">An integer is unbounded, or a product is out of reach.</exception>
    public static ExactAnswer Solve(Model model, params (double Weight, Expression Sum)[] squares)
    {
        Fraction least = Least(model, [], squares);
        return least.IsPositiveInfinity ? ExactAnswer.Infeasible(KindOfInfeasibility(model))
            : least.IsNegativeInfinity ? ExactAnswer.Unbounded
            : ExactAnswer.Optimal(model.Leader.Sign * least);
    }

    /// <summary>The least value of the objective, as one to minimise, where some of the leader's variables are given.</summary>
    public static Fraction Least(Model model, Known given, params (double Weight, Expression Sum)[] squares) =>
        Least(IntegerValues(model.Variables.Where(variable => !given.ContainsKey(Symbol.OfVariable(variable.Index))), given)
            .SelectMany(integers => Quantities.Candidates(model, integers))
            .Select(known => Minimum(model, known, squares)));

    public static IEnumerable<Known> IntegerValues(IEnumerable<Variable> variables, Known known)
    {
        IEnumerable<Known> choices = [known];
        foreach (Variable integer in variables.Where(variable => variable.IsInteger))
        {
            if (double.IsInfinity(integer.Upper - integer.Lower))
            {
                throw new NotSupportedException($"The integer '{integer}' lacks a bound.");
            }

            int first = (int)Math.Ceiling(integer.Lower);
            choices =
                from choice in choices
                from value in Enumerable.Range(first, (int)Math.Floor(integer.Upper) - first + 1)
                select new Known(choice) { [Symbol.OfVariable(integer.Index)] = value };
        }

        return choices;
    }

    private static Fraction Minimum(Model model, Known known, (double Weight, Expression Sum)[] squares)
    {
        Conditions conditions = new Conditions(known).Require(model.Variables, model.Rows);
        if (Polyhedron.Of(conditions.Forms) is null)
        {
            return Fraction.PositiveInfinity;
        }

        foreach (Level follower in model.Followers)
        {
            if (!follower.Variables.Any(variable => variable.IsInteger))
            {
                conditions.RequireMultipliers(follower);
            }
            else if (BestReply(follower, known) is { IsInfinity: false } best)
            {
                conditions.Add(OwnObjective(follower, known), Interval.At(best));
            }
            else
            {
                return Fraction.PositiveInfinity;
            }
        }

        int objective = conditions.Add(Affine.Of(model.Leader.ObjectiveTerms, known, model.Leader.Sign), Interval.Everything);
        (Fraction, int)[] squared = Array.ConvertAll(squares, square =>
            (Affine.Exact(square.Weight), conditions.Add(Affine.Of(square.Sum.ToPolynomial(), known), Interval.Everything)));
        return Over(Polyhedron.Of(conditions.Forms), decided: 0);

        Fraction Over(Polyhedron? part, int decided) =>
            part is null ? Fraction.PositiveInfinity
            : decided < conditions.Pairs.Count ? Least(Cases(part, conditions, decided).Select(less => Over(less, decided + 1)))
            : squared.Length == 0 ? part.Minimize(objective)
            : part.Minimize(objective, squared);
    }

    // The leader's variables in the follower's rows must be known.
    private static Fraction BestReply(Level follower, Known known) =>
        Least(IntegerValues(follower.Variables, known).Select(reply =>
    {
        Conditions conditions = new Conditions(reply).Require(follower.Variables, follower.Rows);
        int objective = conditions.Add(OwnObjective(follower, reply), Interval.Everything);
        return Polyhedron.Of(conditions.Forms)?.Minimize(objective) ?? Fraction.PositiveInfinity;
    }));

    public static Affine OwnObjective(Level follower, Known known)
    {
        Term[] own = Array.FindAll(follower.ObjectiveTerms.Linear, term => follower.Model.LevelOf(term.First) == follower);
        return Affine.Of(follower.ObjectiveTerms with { Linear = own }, known, follower.Sign);
    }

    private static IEnumerable<Polyhedron?> Cases(Polyhedron part, Conditions conditions, int pair)
    {
        var (activity, multiplier) = conditions.Pairs[pair];
        var (lower, upper) = conditions.Forms[activity].Interval;
        yield return part.Where(multiplier, Interval.Zero);
        if (!lower.IsInfinity)
        {
            yield return part.Where(multiplier, Interval.NonNegative)?.Where(activity, Interval.At(lower));
        }

        if (!upper.IsInfinity)
        {
            yield return part.Where(multiplier, Interval.NonPositive)?.Where(activity, Interval.At(upper));
        }
    }

    // Integrality and rows with duals or products are ignored. For the second kind, at every point of the other rows some
    // follower has no multipliers, whatever prices the leader sets there. With switched rows the kind is left open.
    private static Infeasibility? KindOfInfeasibility(Model model)
    {
        if (model.Rows.Any(row => !row.Level.IsLeader && row.Body.Degree == 2))
        {
            return null;
        }

        Row[] primal = [.. model.Rows.Where(row => row.Body.Degree < 2 && !row.Body.Linear.Any(term => term.First.IsDual))];
        return IsEmpty(Requiring(primal)) ? Infeasibility.Constraints
            : IsEmpty(model.Followers.Aggregate(Requiring(primal), (all, follower) => all.RequireMultipliers(follower)))
                ? Infeasibility.FollowerUnbounded
            : Infeasibility.NoAcceptableReply;

        Conditions Requiring(Row[] rows) => new Conditions(new Known()).Require(model.Variables, rows);

        static bool IsEmpty(Conditions conditions) => Polyhedron.Of(conditions.Forms) is null;
    }

    private static Fraction Least(IEnumerable<Fraction> values)
    {
        Fraction least = Fraction.PositiveInfinity;
        foreach (Fraction value in values)
        {
            least = value < least ? value : least;
            if (least.IsNegativeInfinity)
            {
                break;
            }
        }

        return least;
    }
}
