using Bilevel.Modeling;

namespace Bilevel.Reformulation;

/// <summary>
/// A copy of a model that may be changed. Variables and rows keep their places and new ones come after them, so a term means the
/// same in both models, and the start of a point of the copy is a point of the original.
/// </summary>
internal sealed class Draft
{
    private readonly Model original;
    private readonly HashSet<string> names;

    public Draft(Model model, Relaxation relax)
    {
        original = model;
        var levels = model.Followers.Prepend(model.Leader)
            .ToDictionary(level => level, level => new DraftLevel(level.Name, level.Sign, level.ObjectiveTerms));
        (Leader, Followers) = (levels[model.Leader], [.. model.Followers.Select(level => levels[level])]);
        Variables = [.. model.Variables.Select(
            own => new DraftVariable(levels[own.Level], own.Name, own.ExactLower, own.ExactUpper, own.IsIntegerUnder(relax)))];
        Rows = [.. model.Rows.Select(row => new DraftRow(levels[row.Level], row.Name, row.Body, row.ExactLower, row.ExactUpper))];
        names = [.. Variables.Select(own => own.Name), .. Rows.Select(row => row.Name), .. Followers.Select(own => own.Name)];
    }

    public DraftLevel Leader { get; }

    public List<DraftLevel> Followers { get; }

    public List<DraftVariable> Variables { get; }

    public List<DraftRow> Rows { get; }

    /// <summary>What fills in the original's values and duals at a point of the copy. The last comes first.</summary>
    public Stack<Action<Point>> Recoveries { get; } = [];

    public TieFrame Frame { get; } = new();

    public bool IsOf(DraftLevel level, Symbol symbol) =>
        symbol != Symbol.One && !symbol.IsDual && Variables[symbol.Index].Level == level;

    public bool IsBinary(Symbol symbol) => !symbol.IsDual && Variables[symbol.Index] is var own
        && ModelRules.IsBinary(own.IsInteger, own.Lower.Value, own.Upper.Value);

    public DraftLevel AddFollower(string name, Polynomial minimised)
    {
        Followers.Add(new(Unused(name), 1, minimised));
        return Followers[^1];
    }

    public Symbol AddVariable(DraftLevel level, string name, Number lower, Number upper, bool isInteger = false)
    {
        Variables.Add(new(level, Unused(name), lower, upper, isInteger));
        return Symbol.OfVariable(Variables.Count - 1);
    }

    public Symbol AddFree(DraftLevel level, string name) =>
        AddVariable(level, name, double.NegativeInfinity, double.PositiveInfinity);

    /// <summary>Gives the new row's dual.</summary>
    public Symbol AddRow(DraftLevel level, string name, Number lower, Term[] terms, Number upper)
    {
        Rows.Add(new(level, Unused(name), Polynomial.Of(terms), lower, upper));
        return Symbol.OfDual(Rows.Count - 1);
    }

    /// <summary>Adds a row that holds some terms at zero.</summary>
    public Symbol AddZero(DraftLevel level, string name, params Term[] terms) => AddRow(level, name, 0, terms, 0);

    public void Fix(int variable, Number value) =>
        Variables[variable] = Variables[variable] with { Lower = value, Upper = value };

    /// <summary>Leaves a row its place, and nothing else.</summary>
    public void Drop(int row) =>
        Rows[row] = Rows[row] with { Body = Polynomial.Zero, Lower = double.NegativeInfinity, Upper = double.PositiveInfinity };

    /// <summary>A fault of the original's row, at its line.</summary>
    public ModelException Fault(int row, string problem, string remedy) =>
        original.Place(original.Rows[row].Body, new(problem, remedy));

    /// <summary>A fault of the original's objective, at its line.</summary>
    public ModelException Fault(DraftLevel level, string problem, string remedy) =>
        original.Place(OriginalOf(level)!.ObjectiveTerms, new(problem, remedy));

    public string Unused(string name) => names.Add(name) ? name : Unused($"{name}'");

    public string Spell(Term term) => original.Spell(term);

    public Model Build()
    {
        var model = new Model();
        var levels = Followers.ToDictionary(level => level, level => model.AddFollower(level.Name));
        levels[Leader] = model.Leader;
        Variables.ForEach(own => levels[own.Level].Declare(own.Name, own.Lower, own.Upper, own.IsInteger));
        Rows.ForEach(row => levels[row.Level].AddRow(row.Name, row.Body, row.Lower, row.Upper));
        foreach (var (source, copy) in original.Rows.Zip(model.Rows))
        {
            model.InheritPlace(copy.Body, original, source.Body);
        }

        foreach (var (draft, level) in levels)
        {
            level.SetObjective(draft.Sign > 0 ? Sense.Minimize : Sense.Maximize, draft.Objective);
            model.InheritPlace(draft.Objective, original, OriginalOf(draft)?.ObjectiveTerms ?? Polynomial.Zero);
        }

        return model;
    }

    /// <summary>The original's point for one of the copy.</summary>
    public Point Recover(Point found)
    {
        var point = new Point([.. found.Values], [.. found.Duals]);
        foreach (Action<Point> recovery in Recoveries)
        {
            recovery(point);
        }

        return new(point.Values[..original.Variables.Count], point.Duals[..original.Rows.Count]);
    }

    private Level? OriginalOf(DraftLevel level) =>
        level == Leader ? original.Leader : original.Followers.FirstOrDefault(one => one.Name == level.Name);
}

/// <param name="name">Its name.</param>
/// <param name="sign">The factor that turns its objective into one to minimise.</param>
/// <param name="objective">In its own sense.</param>
internal sealed class DraftLevel(string name, int sign, Polynomial objective)
{
    public string Name => name;

    public int Sign => sign;

    public Polynomial Objective { get; set; } = objective;
}

internal sealed record DraftVariable(DraftLevel Level, string Name, Number Lower, Number Upper, bool IsInteger);

internal sealed record DraftRow(DraftLevel Level, string Name, Polynomial Body, Number Lower, Number Upper);
