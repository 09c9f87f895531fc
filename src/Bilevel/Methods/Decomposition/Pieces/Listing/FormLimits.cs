namespace Bilevel.Methods;

/// <summary>Holds a linear form in a part's variables between two affine functions of the spot, cell by cell.</summary>
internal sealed class FormLimits
{
    private readonly Minorants below;
    private readonly Minorants above;

    // The terms in the leader's columns, which no capacity cuts off.
    private readonly Affine direct;

    /// <param name="form">In the layout's columns.</param>
    /// <param name="index">That of the form among those of each cell.</param>
    /// <param name="follower">The follower.</param>
    /// <param name="axes">Those of its family.</param>
    public FormLimits(Entry[] form, int index, ParametricFollower follower, LeaderAxes axes)
    {
        InReply = follower.Scaled(Array.FindAll(form, term => axes.AxisOf(term.Column) < 0));
        (below, above) = (new(follower, InReply, index, 1), new(follower, InReply, index, -1));
        direct = form.Where(term => axes.AxisOf(term.Column) >= 0)
            .Aggregate(default(Affine), (sum, term) => sum + (term.Value * axes.ValueOf(term.Column)));
    }

    /// <summary>The other terms, in the follower's variables.</summary>
    public Entry[] InReply { get; }

    /// <summary>What is nowhere above the form times 1 or -1; null if that has no least value.</summary>
    public Affine? Below(int sign, Cell cell, Stretch stretch) =>
        (sign > 0 ? below : above).In(cell) is Affine least ? stretch.Of(least) + (sign * direct) : null;
}
