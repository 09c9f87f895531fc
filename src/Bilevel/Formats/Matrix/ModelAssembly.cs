using Bilevel.Modeling;

namespace Bilevel.Formats;

/// <summary>Makes a model of a program and its follower's share. Columns and rows keep their order.</summary>
internal static class ModelAssembly
{
    // Each two members make a row.
    private const int LargestSet = 200;

    /// <summary>Builds the model, and empties the program's rows on the way so that only one copy is held.</summary>
    public static Model Build(FlatProgram program, FlatFollower share, string path, Reading reading)
    {
        bool[] isFollowerColumn = Flags(share.Columns, program.Columns.Count);
        bool[] isFollowerRow = Flags(share.Rows, program.Rows.Count);
        Notes notes = Notes.Read(program, isFollowerColumn, isFollowerRow, path, reading);
        int? line = null;
        try
        {
            var model = new Model();
            model.Reserve(program.Columns.Count, program.Rows.Count);
            Level follower = share.Columns.Length + share.Rows.Length > 0 ? model.AddFollower(notes.FollowerName) : model.Leader;
            foreach (var (index, column) in program.Columns.Index())
            {
                reading.Cancellation.ThrowIfCancellationRequested();
                line = column.Line;
                Level level = isFollowerColumn[index] ? follower : model.Leader;
                level.Declare(
                    notes.ColumnNames.GetValueOrDefault(index, column.Name), column.Lower, column.Upper, column.IsInteger);
            }

            foreach (var (index, row) in program.Rows.Index().Where(row => !notes.UpperSides.Contains(row.Index)))
            {
                reading.Cancellation.ThrowIfCancellationRequested();
                line = row.Line;
                Level level = isFollowerRow[index] ? follower : model.Leader;
                Polynomial body = Polynomial.Adopt(row.Terms);
                level.AddRow(notes.RowNames.GetValueOrDefault(index, row.Name), body, row.Lower, row.Upper);
                row.Terms = [];
            }

            line = null;
            program.Sos1Sets.ForEach(set => AddEitherOr(model, [.. set.Distinct()], reading));
            model.Leader.SetObjective(program.Sense, Polynomial.Adopt([.. program.Objective, new(program.Constant, Symbol.One)]));
            if (!follower.IsLeader)
            {
                SetObjective(follower, share, notes);
            }

            return model;
        }
        catch (ModelException fault)
        {
            throw fault.At(path, line);
        }
    }

    private static void AddEitherOr(Model model, int[] set, Reading reading)
    {
        if (set.Length > LargestSet)
        {
            throw new ModelException(
                $"An SOS set has {set.Length} members, and at most {LargestSet} are supported.",
                    "Choose the member with binaries.");
        }

        foreach (var (first, second) in from first in set from second in set where first < second select (first, second))
        {
            reading.Cancellation.ThrowIfCancellationRequested();
            Term product = new(1, Symbol.OfVariable(first), Symbol.OfVariable(second));
            model.Leader.AddRow(model.UnusedRowName(), Polynomial.Of([product]), 0, 0);
        }
    }

    private static void SetObjective(Level follower, FlatFollower share, Notes notes)
    {
        bool wasNegated = notes.FollowerMaximizes && share.Sense == Sense.Minimize;
        var own = share.Columns.Zip(share.Costs, (column, written) =>
        {
            Number cost = notes.ExactCosts.TryGetValue(column, out Number exact) && written == exact.Value ? exact : written;
            return new Term(wasNegated ? -cost : cost, Symbol.OfVariable(column));
        });
        follower.SetObjective(wasNegated ? Sense.Maximize : share.Sense, Polynomial.Adopt([.. own, .. notes.FixedTerms]));
    }

    private static bool[] Flags(int[] indices, int count)
    {
        bool[] flags = new bool[count];
        foreach (int index in indices)
        {
            flags[index] = true;
        }

        return flags;
    }
}
