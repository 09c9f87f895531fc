using Bilevel.Reformulation;

namespace Bilevel.Methods;

/// <summary>
/// Gives each family of a layout the fastest kind of part that suits it: one list for all of the family, a list for each of its
/// parts, or a tree for each. Where a family is not listed as one, its shared columns and their copies are left to the master.
/// </summary>
internal sealed class PartBuilder(KktSystem kkt, Links links, Limits limits, int threads, bool mayList)
{
    private readonly List<Family> families = links.Layout.Families;
    private Part[] searched = [];
    private long listings;
    private int built;

    // Families tend to be alike, so lists are given up once they fail more often than not.
    private int successes = mayList ? 0 : -1;

    public List<Part> Parts { get; } = [];

    /// <summary>The master's rows and own columns.</summary>
    public List<int> Rest { get; } = [.. links.Layout.Rest];

    public bool IsDone => built == families.Count;

    public bool HasLists { get; private set; }

    /// <summary>The linear programs that the lists and the parts have taken. It may be read at any time.</summary>
    public long Iterations => listings + searched.Sum(part => part.Iterations);

    /// <summary>Builds the next family, or one on each thread.</summary>
    public void Step()
    {
        bool lists = successes >= 0;
        var results = new (Part[] Parts, List<int> Shared)[Math.Min(threads, families.Count - built)];
        Threads.ForEach(results.Length, threads, index => results[index] = Build(families[built + index], lists));
        built += results.Length;
        foreach (var (parts, shared) in results)
        {
            Parts.AddRange(parts);
            Rest.AddRange(shared);
            HasLists |= Array.Exists(parts, part => part is ListedPart);
        }

        searched = IsDone ? [.. Parts] : searched;
    }

    private (Part[] Parts, List<int> Shared) Build(Family family, bool lists) =>
        lists && family.Parts.Count > 1 && List(family.Parts, family.Members) is Part whole
            ? ([whole], [])
            : ([.. family.Parts.Select(part => (lists ? List([part], []) : null) ?? (Part)Search(part))], family.Members);

    private SearchedPart Search(Cluster part) => new(new(part, links, limits with { Bytes = 0 }), limits);

    private ListedPart? List(List<Cluster> parts, List<int> shared)
    {
        var finder = new PieceFinder(kkt, links, limits with { Bytes = 0 });
        if (finder.AxesOf(parts) is not List<int> axes)
        {
            return null;
        }

        ListedPart? listed = List(parts, shared, axes, finder);
        Interlocked.Add(ref listings, finder.Iterations);
        Interlocked.Add(ref successes, listed is null ? -1 : 1);
        return listed;
    }

    private ListedPart? List(List<Cluster> parts, List<int> shared, List<int> axes, PieceFinder finder)
    {
        int[] rows = [.. links.Touching(parts.SelectMany(part => part.Members).Concat(shared)).Except(shared)];
        Listing[] listed =
            [.. parts.Select(part => finder.ListingOf(part, axes, rows)).TakeWhile(own => own is not null).OfType<Listing>()];
        if (listed.Length < parts.Count)
        {
            return null;
        }

        Polytope cube = Polytope.Cube(axes.Count);
        int[] columns = [.. shared.Intersect(axes)];
        var own = new Piece(
            Value: default,
            Sides: [],
            cube.Vertices,
            columns.Aggregate(default(Affine), (sum, column) => sum + (links.CostOf(column) * finder.ValueOf(axes, column))),
            [.. from column in columns
                from entry in links.Of(column, rows)
                let activity = entry.Value * finder.ValueOf(axes, column)
                select new LinkActivity(entry.Column, activity, activity)]);
        return new(rows, parts, listed, own, cube, limits);
    }
}
