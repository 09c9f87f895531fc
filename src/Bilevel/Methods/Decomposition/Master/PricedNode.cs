using Bilevel.Search;

namespace Bilevel.Methods;

/// <summary>A node of the search over all parts.</summary>
internal sealed class PricedNode(PricedNode? parent, Literal decision)
{
    private readonly PricedNode? parent = parent;
    private readonly Literal decision = decision;

    /// <summary>In the model's units, without the objective's constant.</summary>
    public double Bound { get; set; } = parent?.Bound ?? double.NegativeInfinity;

    /// <summary>Where the search for prices starts.</summary>
    public PriceBox? Box { get; set; } = parent?.Box;

    public List<Literal> Decisions()
    {
        List<Literal> decisions = [];
        for (PricedNode at = this; at.parent is not null; at = at.parent)
        {
            decisions.Add(at.decision);
        }

        return decisions;
    }
}
