using Bilevel.Reformulation;

namespace Bilevel.Methods;

/// <summary>A <see cref="ListedPart"/> in the making. Its followers are added one by one, from any thread.</summary>
internal sealed class ListDraft
{
    // Cells get many more vertices with each column. For one follower alone, a tree is faster beyond so many.
    private const int MostAxesAlone = 4;

    private readonly Links links;
    private readonly Limits limits;
    private readonly PieceFinder? finder;
    private readonly Listing?[] listings;
    private int added;

    /// <param name="family">The parts, and what they share.</param>
    /// <param name="kkt">The whole system; null if no list is to be tried.</param>
    /// <param name="links">Those of the layout.</param>
    /// <param name="limits">The deadline and the meter.</param>
    public ListDraft(Family family, KktSystem? kkt, Links links, Limits limits)
    {
        (Family, this.links, this.limits, listings) = (family, links, limits, new Listing[family.Parts.Count]);
        int mostAxes = listings.Length == 1 ? MostAxesAlone : Spot.MostDimensions;
        finder = kkt is null ? null : PieceFinder.For(family, mostAxes, kkt, links, limits);
        HasFailed = !IsTried;
    }

    public Family Family { get; }

    /// <summary>Whether the family has the structure that a list needs.</summary>
    public bool IsTried => finder is not null;

    public bool HasFailed { get; private set; }

    public bool IsComplete => added == listings.Length;

    /// <summary>The linear programs solved so far.</summary>
    public long Iterations => finder?.Iterations ?? 0;

    public long Bytes => listings.Sum(own => own?.Bytes ?? 0);

    /// <summary>Lists one follower. Returns the part if that was the last, and none has failed.</summary>
    public ListedPart? Add(int follower)
    {
        if (!HasFailed && (listings[follower] = finder!.ListingOf(Family.Parts[follower])) is null)
        {
            HasFailed = true;
        }

        return Interlocked.Increment(ref added) < listings.Length || HasFailed
            ? null
            : new(finder!.Rows, Family.Parts, [.. listings.OfType<Listing>()], SharedPiece(finder), finder.Cube, limits);
    }

    // The shared columns' own costs and activities.
    private Piece SharedPiece(PieceFinder finder)
    {
        int[] columns = [.. Family.Members.Intersect(finder.Axes)];
        var terms = (from column in columns
                     from entry in links.Of(column, finder.Rows)
                     select (Link: entry.Column, Activity: entry.Value * finder.ValueOf(column))).ToArray();
        return new(
            Value: default,
            Sides: new([], finder.Axes.Count),
            finder.Cube.Vertices,
            columns.Aggregate(default(Affine), (sum, column) => sum + (links.CostOf(column) * finder.ValueOf(column))),
            Array.ConvertAll(terms, term => term.Link),
            new([.. terms.SelectMany(term => Enumerable.Repeat(term.Activity, 2))], finder.Axes.Count));
    }
}
