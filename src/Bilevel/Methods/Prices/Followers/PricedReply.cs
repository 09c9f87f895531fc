using Bilevel.Lp;

namespace Bilevel.Methods;

/// <summary>A feasible point of a follower, as the function of the prices that it costs the follower.</summary>
internal sealed class PricedReply(AffineFunction cost) : AffineFunction(cost.Constant, cost.Columns, cost.Slopes, cost.Size)
{
    /// <summary>The loss l'y of the <see cref="PriceModel"/>.</summary>
    public required double Loss { get; init; }

    /// <summary>The sides that the point is not on, numbered as in <see cref="FollowerProgram"/>.</summary>
    public required int[] SlackSides { get; init; }
}
