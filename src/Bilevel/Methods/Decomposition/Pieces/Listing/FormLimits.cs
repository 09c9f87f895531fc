namespace Bilevel.Methods;

/// <summary>Holds a linear form in a part's columns between two affine functions of the spot, cell by cell.</summary>
internal sealed class FormLimits
{
    private readonly Minorants below;
    private readonly Minorants above;
    private readonly OtherTerms other;

    // The terms in the leader's columns, which no capacity cuts off.
    private readonly Affine direct;

    /// <param name="form">Its terms in the members of the follower's view, by the layout's columns.</param>
    /// <param name="other">Its other terms.</param>
    /// <param name="index">That of the form among those of each cell.</param>
    /// <param name="follower">The follower.</param>
    /// <param name="axes">Those of its family.</param>
    public FormLimits(Entry[] form, OtherTerms other, int index, ParametricFollower follower, LeaderAxes axes)
    {
        this.other = other;
        InReply = follower.Scaled([.. from term in form.Concat(other.InReply)
                                      where axes.AxisOf(term.Column) < 0
                                      group term.Value by term.Column into values
                                      where Math.Abs(values.Sum()) > Tolerance.Rounding * Math.Abs(values.First())
                                      orderby values.Key
                                      select new Entry(values.Key, values.Sum())]);
        (below, above) = (new(follower, InReply, index, 1), new(follower, InReply, index, -1));
        direct = form.Where(term => axes.AxisOf(term.Column) >= 0)
            .Aggregate(default(Affine), (sum, term) => sum + (term.Value * axes.ValueOf(term.Column)));
    }

    /// <summary>The terms in the reply, with those that stand for a share of the other terms.</summary>
    public Entry[] InReply { get; }

    /// <summary>What is nowhere above the form times 1 or -1; null if that has no least value.</summary>
    public Affine? Below(int sign, Cell cell, Stretch stretch) => (sign > 0 ? below : above).In(cell) is Affine least
        ? stretch.Of(least + other.Below(sign, cell)) + (sign * direct)
        : null;
}
