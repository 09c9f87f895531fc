namespace Bilevel.Reformulation;

/// <summary>
/// Finds the parts of a KKT system. Without the leader's columns and rows, the followers' conditions fall into components,
/// such as the hours of each scenario; each that has a pair is a part. A leader's column joins the only part that uses it, or
/// else is shared. A leader's row joins a part that has all of its columns, or else is a linking row. Parts that share columns
/// form a family, such as the scenarios of one hour.
/// <para>If there are no such components, a few long rows of a follower may be all that ties them: its budgets. Those are then
/// linking rows too, and their multipliers are shared columns.</para>
/// </summary>
internal sealed class PartFinder
{
    private const int Nowhere = -1;

    // A part with more of the pairs is as hard as the whole, and would be solved many times.
    private const double LargestShare = 0.9;

    private const int MostBudgets = 3;

    private readonly KktSystem kkt;
    private readonly PartLayout layout;
    private readonly List<Quantity> quantities;
    private readonly List<Pair> pairs;
    private readonly List<Cluster> parts = [];

    // By quantity: its part.
    private readonly int[] homes;

    // By column outside the parts: the parts that use it.
    private readonly SortedDictionary<int, SortedSet<int>> users = [];

    private PartFinder(KktSystem kkt, int[] budgets, Deadline deadline)
    {
        (this.kkt, layout) = (kkt, new(kkt));
        Array.ForEach(budgets, layout.AddBudget);
        (quantities, pairs, homes) = ([.. layout.Quantities], [.. layout.Pairs], Arrays.Filled(layout.Quantities.Count, Nowhere));
        FindComponents(deadline);
    }

    // A budget's own part splits nothing.
    private bool IsSplit =>
        parts.FindAll(part => pairs[part.Pairs[0]].Primal.Quantity < kkt.Quantities.Count) is { Count: > 1 } own
        && own.Max(part => part.Pairs.Count) <= LargestShare * pairs.Count;

    /// <summary>Null if there are fewer than two parts, or if they share too much.</summary>
    /// <param name="kkt">The system.</param>
    /// <param name="mostCopies">Of the columns that one family shares.</param>
    /// <param name="freeColumns">A family may have any number of copies of so many continuous columns.</param>
    /// <param name="deadline">When to give up.</param>
    public static PartLayout? Find(KktSystem kkt, int mostCopies, int freeColumns, Deadline deadline)
    {
        if (Splitting(kkt, deadline) is not PartFinder finder)
        {
            return null;
        }

        finder.PlaceColumns();
        finder.NarrowShared();
        finder.PlaceRows();
        deadline.ThrowIfPassed();
        Family[] families = finder.FindFamilies();
        return finder.Shared().GroupBy(use => families[use.Value.Min]).All(IsLoose) ? finder.Lay(families) : null;

        bool IsLoose(IEnumerable<KeyValuePair<int, SortedSet<int>>> uses) => uses.Sum(use => use.Value.Count) <= mostCopies
            || (uses.Count() <= freeColumns && uses.All(use => kkt.Quantities[use.Key] is { IsInteger: false, IsDual: false }));
    }

    // The one with the fewest budgets that has parts.
    private static PartFinder? Splitting(KktSystem kkt, Deadline deadline)
    {
        if (new PartFinder(kkt, [], deadline) is { IsSplit: true } plain)
        {
            return plain;
        }

        int[] longest = [.. Enumerable.Range(0, kkt.Quantities.Count)
            .Where(row => kkt.IsFollowers(row) && kkt.Quantities[row] is { Terms: not null, IsFree: false })
            .OrderByDescending(row => kkt.Quantities[row].Terms!.Count(term => kkt.IsFollowers(term.Column))).Take(MostBudgets)];
        PartFinder? fewest = null;
        while (longest.Length > 0 && new PartFinder(kkt, longest, deadline) is { IsSplit: true } finder)
        {
            (fewest, longest) = (finder, longest[..^1]);
        }

        return fewest;
    }

    // Whether a quantity joins no components.
    private bool IsOutside(int index) => index < kkt.Quantities.Count && (kkt.IsFollowers(index)
        ? layout.Budgets.Contains(index)
        : quantities[index].Role is Role.Variable or Role.Row or Role.MarketRow or Role.Bounds or Role.FollowerObjective
            || layout.BudgetPrices.Contains(index));

    private IEnumerable<int> ColumnsOf(int row) => (quantities[row].Terms ?? []).Select(entry => entry.Column);

    private void FindComponents(Deadline deadline)
    {
        var sets = new DisjointSets(quantities.Count);
        for (int row = 0; row < quantities.Count; row++)
        {
            deadline.ThrowIfPassed();
            foreach (Entry entry in IsOutside(row) ? [] : quantities[row].Terms ?? [])
            {
                sets.Join(IsOutside(entry.Column) ? row : entry.Column, row);
            }
        }

        // Only the primal side of a product's pair can be the leader's.
        pairs.ForEach(pair =>
            sets.Join((IsOutside(pair.Primal.Quantity) ? pair.Dual : pair.Primal).Quantity, pair.Dual.Quantity));
        Dictionary<int, int> partOfSet = [];
        foreach (var (index, pair) in pairs.Index())
        {
            int set = sets.Find(pair.Dual.Quantity);
            if (partOfSet.TryAdd(set, parts.Count))
            {
                parts.Add(new([], []));
            }

            parts[partOfSet[set]].Pairs.Add(index);
        }

        for (int index = 0; index < homes.Length; index++)
        {
            homes[index] = partOfSet.GetValueOrDefault(sets.Find(index), Nowhere);
        }
    }

    private void PlaceColumns()
    {
        for (int row = 0; row < homes.Length; row++)
        {
            foreach (Entry entry in homes[row] == Nowhere ? [] : quantities[row].Terms ?? [])
            {
                Use(entry.Column, homes[row]);
            }
        }

        pairs.ForEach(pair => Use(pair.Primal.Quantity, homes[pair.Dual.Quantity]));
        foreach (var (column, only) in users.Where(use => use.Value.Count == 1).ToList())
        {
            homes[column] = only.Min;
            users.Remove(column);
        }

        void Use(int column, int part)
        {
            if (homes[column] == Nowhere)
            {
                (users.GetValueOrDefault(column) ?? (users[column] = [])).Add(part);
            }
        }
    }

    // Only a list prices shared columns well, and that needs their ranges. A part on its own does as well with a tree.
    private void NarrowShared()
    {
        foreach (var (index, column) in UsefulRanges.Of(kkt, users.Keys))
        {
            quantities[index] = layout.Quantities[index] = column;
        }
    }

    // A row takes along the columns that no part uses if they are integer, so that the part deals with them, or only its own.
    private void PlaceRows()
    {
        List<int> rows = [.. LooseRows().OrderBy(row => quantities[row].Terms!.Length)];
        Dictionary<int, int> counts = rows.SelectMany(ColumnsOf).CountBy(column => column).ToDictionary();
        foreach (int row in rows)
        {
            int part = ColumnsOf(row).Select(column => homes[column]).DefaultIfEmpty(Nowhere).Max();
            if (part != Nowhere && ColumnsOf(row).All(column => Fits(column, part)))
            {
                homes[row] = part;
                ColumnsOf(row).Where(column => !users.ContainsKey(column)).ToList().ForEach(column => homes[column] = part);
            }
        }

        bool Fits(int column, int part) =>
            homes[column] != Nowhere ? homes[column] == part
            : users.GetValueOrDefault(column)?.Contains(part) ?? (quantities[column].IsInteger || counts[column] == 1);
    }

    private IEnumerable<int> LooseRows() =>
        Enumerable.Range(0, homes.Length)
            .Where(row => homes[row] == Nowhere && quantities[row] is { Terms: not null, IsFree: false });

    private IEnumerable<KeyValuePair<int, SortedSet<int>>> Shared() =>
        users.Where(use => quantities[use.Key].Lower < quantities[use.Key].Upper);

    private PartLayout Lay(Family[] families)
    {
        var copies = new Dictionary<(int Column, int Part), int>();
        foreach (var (column, sharers) in users)
        {
            (quantities[column].Lower < quantities[column].Upper ? families[sharers.Min].Members : layout.Rest).Add(column);
            foreach (int part in sharers)
            {
                copies[(column, part)] = layout.Copy(column, parts[part], families[part]);
            }
        }

        for (int index = 0; index < homes.Length; index++)
        {
            if (homes[index] != Nowhere)
            {
                parts[homes[index]].Members.Add(index);
                layout.Quantities[index] = In(homes[index], quantities[index]);
            }
            else if (quantities[index].Terms is null && !users.ContainsKey(index))
            {
                layout.Rest.Add(index);
            }
        }

        foreach (int row in LooseRows())
        {
            layout.Rest.Add(row);

            // A row in shared columns alone holds for their copies too.
            SortedSet<int>[] sharers = [.. ColumnsOf(row).Select(column => users.GetValueOrDefault(column) ?? [])];
            foreach (int part in sharers.Take(1).SelectMany(first => first).Where(part => sharers.All(set => set.Contains(part))))
            {
                layout.Add(In(part, quantities[row]), row, parts[part].Members);
            }
        }

        foreach (var (index, pair) in pairs.Index())
        {
            int side = CopyOf(pair.Primal.Quantity, homes[pair.Dual.Quantity]);
            layout.Pairs[index] = pair with { Primal = pair.Primal with { Quantity = side } };
        }

        return layout;

        int CopyOf(int column, int part) => copies.GetValueOrDefault((column, part), column);

        Quantity In(int part, Quantity quantity) => quantity.Renumbered(column => CopyOf(column, part));
    }

    // By part.
    private Family[] FindFamilies()
    {
        var sets = new DisjointSets(parts.Count);
        foreach (var (_, sharers) in Shared())
        {
            sharers.ToList().ForEach(part => sets.Join(part, sharers.Min));
        }

        var families = new Family[parts.Count];
        foreach (IGrouping<int, int> members in Enumerable.Range(0, parts.Count).GroupBy(sets.Find))
        {
            layout.Families.Add(new([.. members.Select(part => parts[part])], []));
            members.ToList().ForEach(part => families[part] = layout.Families[^1]);
        }

        return families;
    }
}
