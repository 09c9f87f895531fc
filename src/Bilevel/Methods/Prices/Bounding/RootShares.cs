using Bilevel.Lp;

namespace Bilevel.Methods;

/// <summary>
/// The root's proof, taken apart by follower. Its multipliers mix each follower's replies into one function b + p'x, which is at
/// least w v(x). So p'x - w v(x) plus the loss is at least the least loss less b, and that is the follower's part of the bound.
/// </summary>
internal sealed class RootShares
{
    private readonly double[] bounds;

    /// <param name="basis">That of all followers, without cuts.</param>
    /// <param name="losses">By follower: a bound on its loss.</param>
    public RootShares(EnvelopeBasis basis, double[] losses)
    {
        EnvelopeProgram program = basis.Program;
        var proof = new EnvelopeProof(program);
        (Program, Bound, bounds) = (program, proof.BoundOf(basis) + losses.Sum(), [.. losses]);
        Shares = Array.ConvertAll(bounds, _ => new double[program.Cost.Length]);
        Stakes = new double[losses.Length];
        foreach (var (row, multiplier) in proof.Terms.Where(term => term is { Row.Member: >= 0, Multiplier: > 0 }))
        {
            row.Function.AddTo(Shares[row.Member], multiplier);
            bounds[row.Member] -= multiplier * row.Function.Constant;
            double excess = Math.Max(0, ((PricedReply)row.Function).Loss - losses[row.Member]);
            Stakes[row.Member] += excess * multiplier / program.Weights[row.Member];
        }
    }

    public EnvelopeProgram Program { get; }

    /// <summary>The root's bound, with the losses.</summary>
    public double Bound { get; }

    /// <summary>By follower: p.</summary>
    public double[][] Shares { get; }

    /// <summary>By follower: what its mixed replies lose beyond the least, which the root's bound leaves out.</summary>
    public double[] Stakes { get; }

    public double BoundOf(int[] members) => members.Sum(member => bounds[member]);

    /// <summary>The program of some followers, with the sum of their p as its cost.</summary>
    public EnvelopeProgram ProgramOf(int[] members)
    {
        IEnvelope[] followers = Array.ConvertAll(members, member => Program.Members[member]);
        double[] cost = [.. Program.Columns.Select(price => members.Sum(member => Shares[member][price]))];

        // A basis needs at least one price.
        int[] prices = [.. followers.SelectMany(follower => follower.Columns).Distinct().Order().DefaultIfEmpty(0)];
        return new(Program.Domain, followers, cost, prices);
    }
}
