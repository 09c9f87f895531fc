using Bilevel.Modeling;
using Fractions;
using Known = System.Collections.Generic.Dictionary<Bilevel.Modeling.Symbol, Fractions.Fraction>;

namespace Bilevel.Tests.Oracle;

/// <summary>
/// Removes price-times-quantity products without strong duality. Quantities are the followers' variables and whatever else
/// their rows hold; prices are the duals and the leader's other variables. If no row mixes the two, the points of one active
/// set are a face of the quantities' polytope times a polyhedron of prices. At fixed prices the objective is linear on that
/// face, so an optimum has its quantities at a vertex of the polytope, and with those known the model is linear.
/// </summary>
internal static class Quantities
{
    /// <summary>The integers alone where they make the model linear, else the integers with each vertex.</summary>
    public static IEnumerable<Known> Candidates(Model model, Known integers)
    {
        IEnumerable<Term> products = model.Rows.SelectMany(row => row.Body.Products).Concat(model.Leader.ObjectiveTerms.Products);
        if (products.All(product => Unknowns([product], integers).Count() < 2))
        {
            return [integers];
        }

        IEnumerable<Term> followersTerms = model.Rows.Where(row => !row.Level.IsLeader).SelectMany(row => row.Body.Linear);
        HashSet<Symbol> quantities = [.. Unknowns(followersTerms, integers)];
        quantities.UnionWith(model.Variables.Where(variable => !variable.Level.IsLeader).Select(SymbolOf));
        RequireSeparation(model, integers, quantities);

        Variable[] variables = [.. model.Variables.Where(variable => quantities.Contains(SymbolOf(variable)))];
        IEnumerable<Row> rows = model.Rows.Where(row => Unknowns(row.Body.Terms, integers).All(quantities.Contains));
        return Vertices(new Conditions(integers).Require(variables, rows), variables.Length)
            .DistinctBy(vertex => string.Join(' ', vertex))
            .Select(vertex => new Known(integers.Concat(variables.Select(SymbolOf).Zip(vertex, KeyValuePair.Create))));
    }

    private static void RequireSeparation(Model model, Known integers, HashSet<Symbol> quantities)
    {
        IEnumerable<Term> products = model.Followers.Append(model.Leader).SelectMany(level => level.ObjectiveTerms.Products);
        if (products.Any(product => Kinds([product]) is [bool first, bool second] && first == second)
            || model.Rows.Any(row => Kinds(row.Body.Terms).Distinct().Count() > 1)
            || model.Rows.SelectMany(row => row.Body.Products).Any(product => Kinds([product]).Length > 1))
        {
            throw new NotSupportedException("Prices and quantities must meet in the objectives' products and nowhere else.");
        }

        bool[] Kinds(Term[] terms) => [.. Unknowns(terms, integers).Select(quantities.Contains)];
    }

    // The first `count` forms at every point that independent active bounds determine.
    private static IEnumerable<Fraction[]> Vertices(Conditions conditions, int count)
    {
        RequireBounded(conditions, count);
        return Polyhedron.Of(conditions.Forms) is { } polytope ? Of(polytope, polytope.Freedom(), next: 0) : [];

        IEnumerable<Fraction[]> Of(Polyhedron face, int freedom, int next) => freedom == 0
            ? [[.. Enumerable.Range(0, count).Select(form => face[form])]]
            : from form in Enumerable.Range(next, Math.Max(0, conditions.Forms.Count - next - freedom + 1))
              from end in conditions.Forms[form].Interval.FiniteEnds
              let smaller = face.Where(form, Interval.At(end))
              where smaller?.Freedom() < freedom
              from vertex in Of(smaller, freedom - 1, form + 1)
              select vertex;
    }

    private static void RequireBounded(Conditions conditions, int count)
    {
        foreach (var (form, bounds) in conditions.Forms.Take(count))
        {
            foreach (int direction in (int[])[-1, 1])
            {
                Affine away = new Affine(new Known()).Add(-direction, form.Terms.Keys.Single());
                if (bounds.End(direction).IsInfinity
                    && Polyhedron.Of([(away, Interval.Everything), .. conditions.Forms])?.Minimize(0) is { IsInfinity: true })
                {
                    throw new NotSupportedException("The quantities must be bounded.");
                }
            }
        }
    }

    private static IEnumerable<Symbol> Unknowns(IEnumerable<Term> terms, Known known) => terms
        .SelectMany(term => (Symbol[])[term.First, term.Second])
        .Where(symbol => symbol != Symbol.One && !known.ContainsKey(symbol));

    private static Symbol SymbolOf(Variable variable) => Symbol.OfVariable(variable.Index);
}
