namespace Bilevel.Reports;

/// <summary>What is shown together: the leader, one follower, or all followers that one indexed section makes.</summary>
/// <param name="Title">Such as "Follower market".</param>
/// <param name="Levels">Each with its reply, which the leader lacks.</param>
/// <param name="Pivots">Their indexed variables, and then their indexed duals.</param>
internal sealed record LevelGroup(string Title, (Level Level, FollowerSolution? Reply)[] Levels, Pivot[] Pivots)
{
    public static LevelGroup[] Of(Model model, Solution solution)
    {
        List<(Level Level, FollowerSolution? Reply)[]> groups = [[(model.Leader, null)]];
        groups.AddRange(
            from follower in model.Followers.Select(
                (level, index) => (Level: level, Reply: (FollowerSolution?)solution.Followers[index]))
            group follower by StemOf(follower.Level.Name) into alike
            select alike.ToArray());
        var groupOf = groups.SelectMany(levels => levels, (levels, one) => (one.Level, levels)).ToDictionary();
        ILookup<Level, Pivot> pivots = (
            from table in solution.Tables
            from entries in table.Entries.GroupBy(entry => groupOf[entry.Level][0].Level)
            select (entries.Key, Pivot: new Pivot(table, [.. entries]))).ToLookup(one => one.Key, one => one.Pivot);
        return [.. groups.Select(levels => new LevelGroup(TitleOf(levels), levels, [.. pivots[levels[0].Level]]))];
    }

    private static string StemOf(string name) =>
        name is [.., ']'] && name.IndexOf('[') is > 0 and int end ? name[..(end + 1)] : name;

    private static string TitleOf((Level Level, FollowerSolution? Reply)[] levels) => levels switch
    {
        [(_, null)] => "Leader",
        [({ Name: "follower" }, _)] => "Follower",
        [var (level, _)] => $"Follower {level.Name}",
        _ => $"Followers {StemOf(levels[0].Level.Name)[..^1]} ({levels.Length})",
    };
}
