namespace Bilevel.Methods;

/// <summary>
/// The root's proof, taken apart by follower. Its multipliers mix each follower's replies into one function b + p'x, which is at least
/// w v(x). So p'x - w v(x) plus the loss is at least the least loss less b, and that is the follower's part of the bound.
/// </summary>
internal sealed class RootShares
{
    private readonly double[] bounds;

    /// <param name="program">That of all followers.</param>
    /// <param name="bound">What the proof shows, without the losses.</param>
    /// <param name="proof">The proof, with no follower fixed.</param>
    public RootShares(PriceProgram program, double bound, PriceProof proof)
    {
        bounds = Array.ConvertAll(program.Members, member => member.Ranking.LossFrom(0));
        (Program, Bound) = (program, bound + bounds.Sum());
        Shares = Array.ConvertAll(bounds, _ => new double[program.Cost.Length]);
        foreach (var (row, multiplier) in proof.Terms.Where(term => term.Row.Member >= 0))
        {
            row.Function.AddTo(Shares[row.Member], multiplier);
            bounds[row.Member] -= multiplier * row.Function.Constant;
        }
    }

    public PriceProgram Program { get; }

    /// <summary>The root's bound, with the losses.</summary>
    public double Bound { get; }

    /// <summary>By follower: p.</summary>
    public double[][] Shares { get; }

    public double BoundOf(int[] members) => members.Sum(member => bounds[member]);

    /// <summary>The program of some followers, with the sum of their p as its cost.</summary>
    public PriceProgram ProgramOf(int[] members)
    {
        PricedFollower[] followers = Array.ConvertAll(members, member => Program.Members[member]);
        double[] cost = [.. Program.Prices.Select(price => members.Sum(member => Shares[member][price]))];

        // A basis needs at least one price.
        int[] prices = [.. followers.SelectMany(follower => follower.Program.Prices).Distinct().Order().DefaultIfEmpty(0)];
        return new(Program.Model, followers, cost, prices);
    }
}
