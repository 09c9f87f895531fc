using Bilevel.Search;

namespace Bilevel.Methods;

/// <summary>
/// The optimum of a <see cref="PriceMaster"/>. It is a point of the program if its integers are whole, and for each pair one side
/// holds in all of the proposals that are mixed.
/// </summary>
/// <param name="Whole">What was solved.</param>
/// <param name="Value">Its objective.</param>
/// <param name="Prices">By row.</param>
/// <param name="Columns">The values of the columns that are in no part.</param>
/// <param name="Weights">By part: the proposals that are used.</param>
/// <param name="MeetsRows">False if a price is held by its box, so that its row is not met.</param>
internal sealed record Mixture(
    Lagrangian Whole,
    double Value,
    double[] Prices,
    double[] Columns,
    List<(Proposal Proposal, double Weight)>[] Weights,
    bool MeetsRows)
{
    /// <summary>
    /// The most fractional integer, or else the worst disagreement in a part, if possible one that cannot be mended; null if the
    /// mixture is a point.
    /// </summary>
    public Disagreement? Choose()
    {
        var (choice, value) = Integers().DefaultIfEmpty().MaxBy(own => Math.Abs(own.Value - Math.Round(own.Value)));
        return Math.Abs(value - Math.Round(value)) > 10 * Tolerance.Integer
            ? new(Literal.Nearer(choice, value), Gap: 0)
            : Whole.Parts.Zip(Weights, (part, used) => used.Count > 1 ? part.DisagreementIn(used) : null)
                .OfType<Disagreement>().MaxBy(own => (!own.CanBeMended, own.Gap));
    }

    /// <summary>
    /// A bound on a budget's price, if several parts mix replies to prices on both sides of it. That rules out all those mixtures
    /// at once, where a pair rules out one.
    /// </summary>
    public Literal? SplitPrice()
    {
        var (best, most) = ((Literal?)null, 1);
        foreach (var (choice, (_, column, step)) in Whole.Stepped.Where(own => own.Column.IsContinuous))
        {
            double cut = Math.Round(Columns[column] / step);
            int torn = Whole.Parts.Zip(Weights).Count(own => Array.BinarySearch(own.First.Choices, choice) is >= 0 and int place
                && Passes(own.Second, place, cut, 1) && Passes(own.Second, place, cut, -1) && IsTorn(own.First, own.Second));
            (best, most) = torn > most ? (Literal.AtLeast(choice, cut), torn) : (best, most);
        }

        return best;

        static bool Passes(List<(Proposal Proposal, double Weight)> used, int place, double cut, int way) => used.Exists(own =>
            own.Proposal.IsRay ? way * own.Proposal.PositionOf(place) > 0 : way * (own.Proposal.PositionOf(place) - cut) > 0.5);
    }

    /// <summary>The complete choice that a point meets.</summary>
    public IEnumerable<Literal> Choice(Choices choices)
    {
        var pairs = from own in Whole.Parts.Zip(Weights)
                    from place in Enumerable.Range(0, own.First.PairCount)
                    select (Choice: own.First.Choices[place], Value: Position(own.Second, place) > 0 ? 1.0 : 0);
        return pairs.Concat(Integers().DistinctBy(own => own.Choice))
            .SelectMany(own => choices.Fix(own.Choice, Math.Round(own.Value)));
    }

    private static bool IsTorn(Part part, List<(Proposal Proposal, double Weight)> used) =>
        Enumerable.Range(0, part.PairCount).Any(pair =>
            used.Exists(own => own.Proposal.PositionOf(pair) > 0) && used.Exists(own => own.Proposal.PositionOf(pair) < 0));

    // The weights add up to 1 only roughly, and that must not make a whole value fractional: no decision would change it.
    private static double Position(List<(Proposal Proposal, double Weight)> used, int place)
    {
        double position = 0, total = 0;
        foreach (var (proposal, weight) in used)
        {
            (position, total) = (position + (weight * proposal.PositionOf(place)), total + (proposal.IsRay ? 0 : weight));
        }

        return position / total;
    }

    private double WithinBounds(int column) =>
        Math.Min(Math.Max(Columns[column], Whole.Own.Lower[column]), Whole.Own.Upper[column]);

    // A shared column comes first as itself, and then as each of its copies.
    private IEnumerable<(int Choice, double Value)> Integers() =>
        Whole.Stepped.Where(own => !own.Column.IsContinuous)
            .Select(own => (own.Choice, WithinBounds(own.Column.Variable) / own.Column.Step)).Concat(
            from own in Whole.Parts.Zip(Weights)
            let part = own.First
            from place in Enumerable.Range(part.PairCount, part.Choices.Length - part.PairCount - part.PriceCount)
            select (part.Choices[place], Position(own.Second, place)));
}
