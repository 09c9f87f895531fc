namespace Bilevel.Methods;

/// <summary>A point of a <see cref="ListedPart"/>: a spot, and a piece of each follower that contains it.</summary>
internal sealed record ListedProposal(double Cost, double[] Activities, Func<int, double> PositionOf, Spot Spot, int[] Pieces)
    : Proposal(Cost, Activities, PositionOf, IsRay: false);

/// <summary>
/// Judges the mixtures of a list over prices, in which no pair may be branched on (<see cref="PriceView"/>).
/// <para>
/// A mixture meets all rows of the followers' conditions, so it is a point if its duality gap is zero. With s as the slope of
/// the followers' value, that gap is the sum over the axes of the covariance of the spot and s. The range of the axis with the
/// most is split.
/// </para>
/// </summary>
internal sealed class PriceMixtures(PieceList list, SteppedAxis[] axes, Polytope domain, Meter meter)
{
    public Disagreement? DisagreementIn(List<(Proposal Proposal, double Weight)> used)
    {
        double total = used.Sum(own => own.Weight);
        var points = used.ConvertAll(own => (Point: (ListedProposal)own.Proposal, Weight: own.Weight / total));
        Spot centre = points.Aggregate(default(Spot), (sum, own) => sum + (own.Weight * own.Point.Spot));
        Affine[] values =
            [.. points.Select(own => own.Point.Pieces.Aggregate(default(Affine), (sum, piece) => sum + list[piece].Value))];
        Disagreement? worst = null;
        foreach (SteppedAxis axis in axes)
        {
            double gap = points.Zip(values, (own, value) =>
                own.Weight * (own.Point.Spot[axis.Axis] - centre[axis.Axis]) * (value - values[0]).Slope[axis.Axis]).Sum();
            double[] positions = [.. points.Select(own => axis.ValueAt(own.Point.Spot))];
            if (gap > (worst?.Gap ?? Tolerance.Tie * values[0].Size)
                && axis.Between(positions.Min(), axis.ValueAt(centre), positions.Max()) is { } decision)
            {
                worst = new(decision, gap);
            }
        }

        return worst is null ? null : worst with { CanBeMended = Touch(points.SelectMany(own => own.Point.Pieces)) };
    }

    // Whether the followers are indifferent between all these pieces at some prices.
    private bool Touch(IEnumerable<int> pieces)
    {
        Affine[] sides = [.. pieces.Distinct().SelectMany(piece => list[piece].Sides.ToArray())];
        meter.Charge(sides.Length * domain.CutEffort);
        return domain.Within(sides) is not null;
    }
}
