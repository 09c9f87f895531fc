using Bilevel.Modeling;

namespace Bilevel.Formats;

/// <summary>
/// Turns a model into what MPS or LP holds, and its follower into what AUX holds: the reverse of <see cref="ModelAssembly"/>.
/// What they cannot say goes into <see cref="Notes"/>, and what would change the problem is refused.
/// </summary>
internal sealed class Flattening
{
    private readonly Model model;
    private readonly ModelFormat format;
    private readonly List<int> followerRows = [];

    /// <exception cref="ModelException">The model has several followers, a dual or a product.</exception>
    public Flattening(Model model, ModelPath path)
    {
        (this.model, format) = (model, path.Format);
        RefuseWhatDoesNotFit(path.Full);
        AddColumns();
        AddRows();
        AddObjective();
        Follower = model.Followers is [Level follower] ? ShareOf(follower) : new([], [], [], Sense.Minimize);

        // These come first, so that the two rows of a range have their digits back before they are merged.
        Program.Notes.InsertRange(0, LongNumbers.Round(Program, format).Select(note => (note, 0)));
    }

    public FlatProgram Program { get; } = new();

    /// <summary>The follower's share. It always minimises, since several readers know no other sense.</summary>
    public FlatFollower Follower { get; }

    /// <summary>What other solvers will see differently.</summary>
    public List<string> Warnings { get; } = [];

    private void RefuseWhatDoesNotFit(string path)
    {
        string files = format == ModelFormat.Mps ? "MPS and AUX" : "LP and AUX";
        const string Remedy = "Keep this model in a .blp file.";
        if (model.Followers is [Level first, Level second, ..])
        {
            throw new ModelException(
                $"{files} cannot hold several followers, and this model has {model.Followers.Count}, "
                + $"first '{first.Name}' and '{second.Name}'.",
                Remedy,
                path);
        }

        var objectives =
            model.Followers.Prepend(model.Leader).Select(level => ("the objective of", level.Name, level.ObjectiveTerms));
        foreach (var (kind, name, sum) in objectives.Concat(model.Rows.Select(row => ("row", row.Name, row.Body))))
        {
            if (sum.Products.Concat(sum.Linear.Where(term => term.First.IsDual)).ToArray() is [Term term, ..])
            {
                string what = term.IsProduct ? "the product" : "the dual value";
                throw new ModelException($"{files} cannot hold {what} {model.Spell(term)} in {kind} '{name}'.", Remedy, path);
            }
        }
    }

    private void AddColumns()
    {
        string[] names = PortableNames.For(model.Variables.Select(variable => variable.Name), format);
        foreach (var (variable, name) in model.Variables.Zip(names))
        {
            var (lower, upper) = (variable.ExactLower, variable.ExactUpper);
            Program.Columns.Add(new(name) { Lower = lower, Upper = upper, IsInteger = variable.IsInteger });
            NoteRenaming("column", name, variable.Name);
        }
    }

    private void AddRows()
    {
        string[] names = PortableNames.For(model.Rows.Select(row => row.Name), format);
        HashSet<string> taken = [.. names];
        foreach (var (row, name) in model.Rows.Zip(names))
        {
            NoteRenaming("row", name, row.Name);

            // Few LP readers take a row with two sides.
            if (RowTypes.Of(row.ExactLower, row.ExactUpper) == RowType.Range
                && (format == ModelFormat.Lp || !MpsRanges.CanHold(row.ExactLower, row.ExactUpper)))
            {
                string upperSide = PortableNames.ForUpperSide(name, taken, format);
                AddRow(row, name, row.ExactLower, double.PositiveInfinity);
                AddRow(row, upperSide, double.NegativeInfinity, row.ExactUpper);
                Note($"range {name} {upperSide}");
            }
            else
            {
                AddRow(row, name, row.ExactLower, row.ExactUpper);
            }
        }
    }

    private void AddRow(Row row, string name, Number lower, Number upper)
    {
        int index = Program.Rows.Add(new(name) { Terms = row.Body.Linear, Lower = lower, Upper = upper });
        if (!row.Level.IsLeader)
        {
            followerRows.Add(index);
        }
    }

    private void AddObjective()
    {
        Level leader = model.Leader;
        (Program.Sense, Program.Objective, Program.Constant) =
            (leader.Sense, leader.ObjectiveTerms.Linear, leader.ObjectiveTerms.Constant);
        Program.ObjectiveName = Program.Rows.UnusedName("obj");
        if (format == ModelFormat.Mps && leader.Sense == Sense.Maximize)
        {
            Warnings.Add("The leader maximises, which OBJSENSE says. MibS ignores that section; for MibS, negate the objective.");
        }

        if (format == ModelFormat.Mps && Program.Constant.Value != 0)
        {
            Warnings.Add($"The leader's constant {Program.Constant} is the negated RHS of the objective row. MibS ignores it.");
        }
    }

    private FlatFollower ShareOf(Level follower)
    {
        if (follower.Variables.Count + follower.Rows.Count == 0)
        {
            Warnings.Add(
                $"Follower '{follower.Name}' has no variable and no row, so an AUX file cannot list it. It was left out.");
            return new([], [], [], Sense.Minimize);
        }

        NoteObjective(follower);
        var costs =
            follower.ObjectiveTerms.Linear.ToDictionary(term => term.First.Index, term => follower.Sign * term.Coefficient);
        int[] columns = [.. follower.Variables.Select(variable => variable.Index)];
        foreach (int column in columns.Where(column => costs.GetValueOrDefault(column).IsFraction))
        {
            Note($"cost {Program.Columns[column].Name} {costs[column]}");
            costs[column] = costs[column].Value;
        }

        return new(
            columns, [.. followerRows], Array.ConvertAll(columns, column => costs.GetValueOrDefault(column)), Sense.Minimize);
    }

    private void NoteObjective(Level follower)
    {
        if (follower.Name != "follower")
        {
            Note($"follower \"{follower.Name}\"");
        }

        int before = Program.Notes.Count;
        if (follower.Sense == Sense.Maximize)
        {
            Note("maximize");
        }

        if (follower.ObjectiveTerms.Constant.Value != 0)
        {
            Note($"constant {follower.ObjectiveTerms.Constant}");
        }

        foreach (Term term in follower.ObjectiveTerms.Linear.Where(term => model.LevelOf(term.First).IsLeader))
        {
            Note($"term {Program.Columns[term.First.Index].Name} {term.Coefficient}");
        }

        if (Program.Notes.Count > before)
        {
            Warnings.Add(
                $"The AUX file states the objective of '{follower.Name}' as a minimum over its own variables only, "
                + "which has the same solutions. Comments in the model file keep its sense, constant and other terms.");
        }
    }

    private void NoteRenaming(string kind, string written, string name)
    {
        if (written == name)
        {
            return;
        }

        if (Warnings.Count == 0)
        {
            Warnings.Add(
                $"Names that other solvers cannot read were changed, first {Characters.Quote(name)} to '{written}'. "
                + "Comments in the file keep the true names.");
        }

        Note($"{kind} {written} \"{name}\"");
    }

    private void Note(string text) => Program.Notes.Add((text, 0));
}
