using static Bilevel.Bench.Peers.Solvers.MixedProgram;

namespace Bilevel.Bench.Peers.Solvers;

/// <summary>
/// The followers' optimality conditions as a user of a general solver would write them. A follower minimises c'y, and each side
/// of its rows and bounds reads a'y + h'x >= b, with a multiplier u >= 0 that pairs with the slack. Stationarity is
/// sum u a = c. An equation has a free multiplier and no pair.
/// </summary>
internal sealed class Kkt
{
    private readonly Model model;
    private readonly bool splitsEquations;
    private readonly List<Side> sides = [];

    /// <param name="model">A model with no product and no dual.</param>
    /// <param name="relax">Whose integrality to drop; no follower may keep any.</param>
    /// <param name="splitsEquations">Whether an equation that holds x gets two signed multipliers for its free one.</param>
    public Kkt(Model model, Relaxation relax, bool splitsEquations)
    {
        if (!Covers(model) || model.Variables.Any(variable => !variable.Level.IsLeader && variable.IsIntegerUnder(relax)))
        {
            throw new NotSupportedException("The peers take no products, duals or integer followers.");
        }

        (this.model, this.splitsEquations) = (model, splitsEquations);
        Program = OnVariablesOf(model, relax).With(model.Leader.Rows);
        foreach (Level follower in model.Followers)
        {
            AddFollower(follower);
        }
    }

    public MixedProgram Program { get; }

    public static bool Covers(Model model) => model.Rows.Select(row => row.Body)
        .Concat(model.Followers.Append(model.Leader).Select(level => level.ObjectiveTerms))
        .All(polynomial => polynomial.Degree < 2 && !polynomial.Linear.Any(term => term.First.IsDual));

    /// <summary>
    /// Adds the inequality of Kleinert, Labbé, Plein and Schmidt: strong duality gives c'y = sum u (b - h'x), which is at most
    /// sum u (b - min h'x). A follower for which some minimum is not finite gets none. Equations must have been split.
    /// </summary>
    public void AddPrimalDualInequalities(Func<Entry[], double> minimum)
    {
        foreach (IGrouping<Level, Side> follower in sides.GroupBy(side => side.Follower))
        {
            Entry[] duals =
            [
                .. from side in follower
                   let leaderPart = Array.FindAll(side.Entries, entry => !IsReply(entry))
                   select new Entry(side.Multiplier, (leaderPart.Length == 0 ? 0 : minimum(leaderPart)) - side.Bound),
            ];
            if (duals.All(entry => double.IsFinite(entry.Value)))
            {
                Program.AddRow(-Infinity, [.. Costs(follower.Key), .. duals.Where(entry => entry.Value != 0)], 0);
            }
        }
    }

    private void AddFollower(Level follower)
    {
        int first = sides.Count;
        foreach (Row row in follower.Rows)
        {
            Entry[] entries = Entries(row.Body);
            bool bindsReply = entries.Any(IsReply);
            if (!bindsReply || row.Lower == row.Upper)
            {
                Program.AddRow(row.Lower, entries, row.Upper);
            }

            if (bindsReply)
            {
                AddSides(follower, row.Lower, entries, row.Upper);
            }
        }

        foreach (Variable variable in follower.Variables)
        {
            AddSides(follower, variable.Lower, [new(variable.Index, 1)], variable.Upper);
        }

        Dictionary<int, double> costs = Costs(follower).ToDictionary(entry => entry.Column, entry => entry.Value);
        ILookup<int, Entry> gradients = sides.Skip(first)
            .SelectMany(side => side.Entries, (side, entry) => (entry.Column, Term: new Entry(side.Multiplier, entry.Value)))
            .ToLookup(cell => cell.Column, cell => cell.Term);
        foreach (int column in follower.Variables.Select(variable => variable.Index))
        {
            Program.AddRow(costs.GetValueOrDefault(column), [.. gradients[column]], costs.GetValueOrDefault(column));
        }
    }

    private void AddSides(Level follower, double lower, Entry[] entries, double upper)
    {
        if (lower == upper && (!splitsEquations || entries.All(IsReply)))
        {
            sides.Add(new(follower, entries, lower, Program.AddColumn(-Infinity, Infinity)));
            return;
        }

        foreach (var (sign, bound) in new[] { (1, lower), (-1, -upper) }.Where(side => double.IsFinite(side.Item2)))
        {
            Entry[] signed = Array.ConvertAll(entries, entry => entry with { Value = sign * entry.Value });
            sides.Add(new(follower, signed, bound, Program.AddColumn(0, Infinity)));
            if (lower < upper)
            {
                Program.Pairs.Add((SlackOf(sides[^1]), sides[^1].Multiplier));
            }
        }
    }

    private int SlackOf(Side side)
    {
        if (side is { Entries: [{ Value: 1, Column: int own }], Bound: 0 } && Program.Columns[own].Lower == 0)
        {
            return own;
        }

        int slack = Program.AddColumn(0, Infinity);
        Program.AddRow(side.Bound, [.. side.Entries, new(slack, -1)], side.Bound);
        return slack;
    }

    private IEnumerable<Entry> Costs(Level follower) => Entries(follower.ObjectiveTerms, follower.Sign).Where(IsReply);

    private bool IsReply(Entry entry) => !model.Variables[entry.Column].Level.IsLeader;

    private sealed record Side(Level Follower, Entry[] Entries, double Bound, int Multiplier);
}
