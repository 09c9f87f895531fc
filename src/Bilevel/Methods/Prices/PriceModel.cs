using Bilevel.Lp;
using Bilevel.Modeling;

namespace Bilevel.Methods;

/// <summary>
/// A model in which the leader only sets prices. Its variables x are continuous and meet rows of their own. Each follower
/// minimises (c + Qx)'y over a fixed polyhedron, and the leader minimises a'x plus, for each follower, g'y - w x'Qy with w &gt;=
/// 0.
/// <para>
/// At an optimal reply x'Qy = v(x) - c'y, where the follower's optimal value v is concave. So the leader minimises
/// <code>
///   a'x + sum over the followers of (l'y - w v(x)),    l = g + w c.
/// </code>
/// All of that is convex in the prices but the loss l'y, which depends on the reply alone. A follower whose rows fall apart
/// counts as several.
/// </para>
/// </summary>
internal sealed class PriceModel
{
    // The search keeps many square matrices of this order.
    private const int MostPrices = 500;

    private PriceModel(Model model, FollowerProgram[] followers)
    {
        Level leader = model.Leader;
        (Followers, Constant) = (followers, leader.Sign * leader.ObjectiveTerms.Constant.Value);
        double[] lower = [.. leader.Variables.Select(price => price.Lower)];
        double[] upper = [.. leader.Variables.Select(price => price.Upper)];
        Cost = new double[lower.Length];
        foreach (Term term in leader.ObjectiveTerms.Linear.Where(term => model.LevelOf(term.First).IsLeader))
        {
            Cost[model.Variables[term.First.Index].IndexInLevel] = leader.Sign * term.Coefficient.Value;
        }

        double[] sizes = [.. followers.SelectMany(follower => follower.CostsAsPrices()).Concat(lower).Concat(upper)];
        sizes = [.. sizes.Where(double.IsNormal).Select(Math.Abs).Order()];
        double typical = sizes.Length > 0 ? sizes[sizes.Length / 2] : 1;
        Domain = new(lower, upper, [.. leader.Rows.Where(Binds).SelectMany(SidesOf)], typical);
    }

    public FollowerProgram[] Followers { get; }

    /// <summary>The constant of the leader's minimised objective.</summary>
    public double Constant { get; }

    /// <summary>a, by price.</summary>
    public double[] Cost { get; }

    /// <summary>The prices that the leader's bounds and rows allow.</summary>
    public Polyhedron Domain { get; }

    /// <summary>Null unless the model has this form.</summary>
    public static PriceModel? Of(Model model, Relaxation relax, Deadline deadline)
    {
        Polynomial goal = model.Leader.ObjectiveTerms;
        bool fits = model.Followers.Any(follower => !follower.ObjectiveTerms.IsPlain)
            && model.Leader.Variables.Count <= MostPrices
            && !model.Variables.Any(variable => variable.IsIntegerUnder(relax))
            && model.FollowersWithUsedDuals().Count == 0
            && goal.Products.All(term => model.LevelOf(term.First).IsLeader != model.LevelOf(term.Second).IsLeader)
            && model.Rows.Where(row => !row.Level.IsLeader || Binds(row)).All(row => row.Body is { Products: [], Linear: [_, ..] }
                && row.Body.Linear.All(term => model.LevelOf(term.First) == row.Level));
        if (!fits)
        {
            return null;
        }

        var terms = new FollowerTerms(model);
        FollowerProgram?[] followers = [.. Parts(model).Select(part => FollowerProgram.Of(part, terms, deadline))];
        return followers.Contains(null) ? null : new(model, followers!);
    }

    private static bool Binds(Row row) => double.IsFinite(row.Lower) || double.IsFinite(row.Upper);

    private static IEnumerable<(Variable[] Variables, Row[] Rows)> Parts(Model model)
    {
        var sets = new DisjointSets(model.Variables.Count);
        Row[] rows = [.. model.Rows.Where(row => !row.Level.IsLeader)];
        foreach (Row row in rows)
        {
            Array.ForEach(row.Body.Linear, term => sets.Join(term.First.Index, RootOf(row)));
        }

        ILookup<int, Row> rowsByRoot = rows.ToLookup(RootOf);
        return model.Variables.Where(variable => !variable.Level.IsLeader)
            .GroupBy(variable => sets.Find(variable.Index))
            .Select(part => (part.ToArray(), rowsByRoot[part.Key].ToArray()));

        int RootOf(Row row) => sets.Find(row.Body.Linear[0].First.Index);
    }

    private static IEnumerable<AffineFunction> SidesOf(Row row)
    {
        Term[] terms = row.Body.Linear;
        int[] prices = Array.ConvertAll(terms, term => row.Level.Model.Variables[term.First.Index].IndexInLevel);
        double unit = terms.Max(term => Math.Abs(term.Coefficient.Value));
        return new[] { Side(row.Lower, 1 / unit), Side(row.Upper, -1 / unit) }.Where(side => double.IsFinite(side.Constant));

        AffineFunction Side(double bound, double factor) =>
            new(-factor * bound, prices, Array.ConvertAll(terms, term => factor * term.Coefficient.Value));
    }
}
