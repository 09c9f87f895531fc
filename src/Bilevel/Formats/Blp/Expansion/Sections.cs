using Bilevel.Modeling;

namespace Bilevel.Formats;

/// <summary>A section, with the levels that it stands for: one, or a follower for each member of its domain.</summary>
internal sealed record Section(Token Keyword, List<(Level Level, BoundIndex[] Indices)> Levels)
{
    public bool HasObjective { get; set; }
}

/// <summary>Puts the sections and their statements into the model, each statement once for each of its indices' values.</summary>
internal sealed class Sections(Model model, Evaluator evaluator, Definitions definitions, ExpandedNames names)
{
    private readonly Scope scope = evaluator.Scope;
    private readonly Loops loops = evaluator.Loops;
    private readonly Duals duals = new(model, evaluator.Scope);

    /// <summary>The rows' own names that an unnamed row might otherwise get.</summary>
    public HashSet<string> ReservedNames { get; } = [];

    private Algebra Algebra => field ??= new(evaluator, names, duals);

    public Section Open(SectionSyntax syntax)
    {
        Section section = new(syntax.Keyword, []);
        if (syntax.Keyword.Is("leader"))
        {
            section.Levels.Add((model.Leader, []));
        }
        else if (syntax.Declared is DeclaredName declared)
        {
            loops.Declare(declared, () => Add(NameOf(declared), declared.Name));
        }
        else
        {
            Add(model.Followers.Count == 0 ? "follower" : $"follower{model.Followers.Count + 1}", syntax.Keyword);
        }

        return section;

        void Add(string name, Token place) => At(place, () => section.Levels.Add((model.AddFollower(name), scope.Snapshot())));
    }

    public void Add(VariablesSyntax syntax, Section section)
    {
        foreach (DeclaredName declared in syntax.Declared)
        {
            if (!definitions.IsEmpty && definitions.KindOf(declared.Name.Name.ToString()) is string kind)
            {
                throw scope.Error(declared.Name, $"There is already a {kind} of this name.", "Give the variable its own name.");
            }

            ForEach(section, declared, level => Declare(syntax, declared, level));
        }
    }

    public void Add(ObjectiveSyntax syntax, Section section)
    {
        if (section.HasObjective && section.Levels is [var (first, _), ..])
        {
            throw scope.Error(
                syntax.Keyword, $"'{first.Name}' already has an objective.", "Keep one, or start a new section above this line.");
        }

        section.HasObjective = true;
        ForEach(section, declared: null, level =>
            Use(Algebra.Expand(syntax.Body), syntax.Keyword, objective => level.SetObjective(syntax.Sense, objective)));
    }

    public void Add(RowSyntax syntax, Section section) => ForEach(section, syntax.Label, level =>
    {
        string name = syntax.Label is DeclaredName label ? NameOf(label, isRow: true) : UnusedRowName();
        if (syntax.Far is not SyntaxNode far)
        {
            Number lower = syntax.Comparison == TokenKind.AtMost ? double.NegativeInfinity : 0;
            Number upper = syntax.Comparison == TokenKind.AtLeast ? double.PositiveInfinity : 0;
            AddRow(level, name, Algebra.Expand(syntax.Left, syntax.Right), lower, upper, syntax.First);
            return;
        }

        var (low, high) = syntax.Comparison == TokenKind.AtMost ? (syntax.Left, far) : (far, syntax.Left);

        // All rows of one statement have the same form, even where a sum at an end happens to be empty.
        bool isSplit = scope.Count > 0 && (low.Holds(IsVariable) || high.Holds(IsVariable));
        if (!isSplit && (Algebra.Expand(low), Algebra.Expand(high)) is ({ Degree: 0 } least, { Degree: 0 } most))
        {
            AddRow(level, name, Algebra.Expand(syntax.Right), least.Constant, most.Constant, syntax.First);
            return;
        }

        var sides = Duals.SidesOf(name);
        if (syntax.Label is { Indices.Length: > 0 } indexed && model.IndexHeadings(ofRows: true) is var headings)
        {
            string stem = indexed.Name.Name.ToString();
            var (lowerStem, upperStem) = Duals.SidesOf(stem);
            headings[lowerStem] = headings[upperStem] = headings[stem];
        }

        AddRow(level, sides.Lower, Algebra.Expand(syntax.Right, low), 0, double.PositiveInfinity, syntax.First);
        AddRow(level, sides.Upper, Algebra.Expand(syntax.Right, high), double.NegativeInfinity, 0, syntax.First);
    });

    /// <summary>The section's one level, if no name in it can be an index, a param or a table's cell.</summary>
    public Level? PlainLevelOf(Section section) => definitions.IsEmpty && section.Levels is [(var level, [])] ? level : null;

    public string UnusedRowName()
    {
        string name = $"_row{model.Rows.Count + 1}";
        while (ReservedNames.Contains(name))
        {
            name += "_";
        }

        return name;
    }

    public void Finish() => duals.Resolve();

    private static bool HasDuals(Polynomial sum) =>
        sum.Linear is [{ First.IsDual: true }, ..] || Array.Exists(sum.Products, term => term.First.IsDual);

    private bool IsVariable(Reference name) => name.Indices is null
        ? evaluator.Variables.IndexOf(name.Name) >= 0
        : model.IndexHeadings(ofRows: false).ContainsKey(name.Name);

    private void ForEach(Section section, DeclaredName? declared, Action<Level> expand)
    {
        loops.Forget();
        foreach (var (level, indices) in section.Levels)
        {
            scope.Restore(indices);
            (Algebra.Level, loops.Repeats) = (level, section.Levels.Count);
            if (declared?.Domain is not null)
            {
                loops.Size.CheckItems(
                    level == section.Levels[0].Level ? loops.Repeats * loops.KnownCount(declared.Domain) : 0, declared.Name);
                loops.Declare(declared, () => expand(level));
            }
            else
            {
                loops.Size.AddItems(indices.Length > 0 ? 1 : 0, section.Keyword);
                expand(level);
            }
        }

        scope.Count = 0;
        loops.Repeats = 1;
    }

    private string NameOf(DeclaredName declared, bool isRow = false)
    {
        string name = names.Of(declared.Name.Name, declared.Indices);
        var headings = model.IndexHeadings(isRow).GetAlternateLookup<ReadOnlySpan<char>>();
        if (declared.Indices.Length > 0 && !headings.ContainsKey(declared.Name.Name))
        {
            headings[declared.Name.Name] = Array.ConvertAll(declared.Indices, evaluator.HeadingOf);
        }

        return name;
    }

    private void Declare(VariablesSyntax syntax, DeclaredName declared, Level level)
    {
        scope.Cancellation.ThrowIfCancellationRequested();
        Number lower = syntax.Lower is null ? double.NegativeInfinity : evaluator.NumberOf(syntax.Lower);
        Number upper = syntax.Upper is null ? double.PositiveInfinity : evaluator.NumberOf(syntax.Upper);
        (lower, upper) = syntax.IsBinary ? (lower.Value > 0 ? lower : 0, upper.Value < 1 ? upper : 1) : (lower, upper);
        string name = NameOf(declared);
        At(declared.Name, () => level.Declare(name, lower, upper, syntax.IsInteger || syntax.IsBinary));
    }

    private void AddRow(Level level, string name, Polynomial body, Number lower, Number upper, Token place)
    {
        if (!HasDuals(body))
        {
            Use(body, place, sum => level.AddRow(name, sum, lower, upper));
            return;
        }

        // The row keeps its place in the order, and gets its terms later.
        At(place, () => level.AddRow(name, Polynomial.Zero with { Constant = body.Constant }, lower, upper));
        Use(body with { Constant = 0 }, place, model.Rows[^1].Fill);
    }

    private void Use(Polynomial sum, Token place, Action<Polynomial> use)
    {
        if (HasDuals(sum))
        {
            duals.WhenKnown(sum, resolved => Put(resolved, place, use));
        }
        else
        {
            Put(sum, place, use);
        }
    }

    private void Put(Polynomial sum, Token place, Action<Polynomial> use)
    {
        At(place, () => use(sum));
        model.RememberPlace(sum, scope.File, place.Line);
    }

    // Places what the model's rules say against a change.
    private void At(Token place, Action change)
    {
        try
        {
            change();
        }
        catch (ModelException fault)
        {
            bool isRepeated = scope.Count > 0 && fault.Problem.StartsWith("There is already", StringComparison.Ordinal);
            throw scope.Place(
                place, isRepeated ? new(fault.Problem, "List every index in its brackets, the follower's too.") : fault);
        }
    }
}
