using Bilevel.Modeling;

namespace Bilevel;

/// <summary>
/// A linear bilevel program. The leader chooses first; each follower then solves its own linear program, and among a
/// follower's optima the leader gets its favourite. Several threads may solve one model as long as none changes it.
/// </summary>
public sealed class Model
{
    private readonly List<Level> followers = [];
    private readonly List<Variable> variables = [];
    private readonly List<Row> rows = [];
    private readonly NameIndex rowNames = new();
    private readonly HashSet<string> followerNames = [];

    private readonly Dictionary<string, string?[]> variableHeadings = [], rowHeadings = [];

    // By the identity of the array, so that an objective that is set anew does not inherit the old one's line.
    private readonly Dictionary<Term[], (string File, int Line)> placesOfProducts = [];

    /// <summary>Creates a model with an empty leader and no follower.</summary>
    public Model() => Leader = new(this, "leader");

    /// <summary>The level that chooses first.</summary>
    public Level Leader { get; }

    /// <summary>The levels that reply, independently of each other.</summary>
    public IReadOnlyList<Level> Followers => followers;

    /// <summary>The variables of all levels, in the order they were added.</summary>
    public IReadOnlyList<Variable> Variables => variables;

    /// <summary>The rows of all levels, in the order they were added.</summary>
    public IReadOnlyList<Row> Rows => rows;

    /// <summary>Numbered as <see cref="Variables"/>.</summary>
    internal NameIndex VariableNames { get; } = new();

    /// <summary>Adds a follower.</summary>
    /// <exception cref="ModelException">Another follower has this name.</exception>
    public Level AddFollower(string name = "follower")
    {
        ModelRules.CheckName(name);
        if (!followerNames.Add(name))
        {
            throw NameTaken("follower", name);
        }

        followers.Add(new(this, name));
        return followers[^1];
    }

    /// <summary>The variable with this name, or null.</summary>
    public Variable? FindVariable(string name) => Find(name, VariableNames, variables);

    /// <summary>The row with this name, or null.</summary>
    public Row? FindRow(string name) => Find(name, rowNames, rows);

    /// <summary>
    /// The high-point relaxation: a new model in which the leader chooses every variable and must meet every row, and the
    /// followers' objectives play no part. No point of this model is better than its optimum.
    /// </summary>
    /// <param name="relax">Whose integrality is dropped on the way.</param>
    /// <exception cref="ModelException">The leader uses a dual, which means nothing without its follower.</exception>
    public Model WithoutFollowers(Relaxation relax = Relaxation.None)
    {
        if (FollowersWithUsedDuals().Count > 0)
        {
            throw new ModelException("The leader uses a dual, which only an optimising follower has.", "Keep the followers.");
        }

        // Terms name variables by their place, which is the same in both models.
        var relaxed = new Model();
        variables.ForEach(variable => relaxed.Leader.Declare(
            variable.Name, variable.ExactLower, variable.ExactUpper, variable.IsIntegerUnder(relax)));
        rows.ForEach(row => relaxed.Leader.AddRow(row.Name, row.Body, row.ExactLower, row.ExactUpper));
        relaxed.Leader.SetObjective(Leader.Sense, Leader.ObjectiveTerms);
        return relaxed;
    }

    /// <summary>Makes room for so many in all.</summary>
    internal void Reserve(int variableCount, int rowCount)
    {
        variables.EnsureCapacity(variableCount);
        rows.EnsureCapacity(rowCount);
        VariableNames.Reserve(variableCount);
        rowNames.Reserve(rowCount);
    }

    internal void Register(Variable variable) =>
        variables.Add(VariableNames.TryAdd(variable.Name) ? variable : throw NameTaken("variable", variable.Name));

    internal void Register(Row row) => rows.Add(rowNames.TryAdd(row.Name) ? row : throw NameTaken("row", row.Name));

    /// <summary>By the stem of an <see cref="IndexedName"/>: what its indices are called, where a file said so.</summary>
    internal Dictionary<string, string?[]> IndexHeadings(bool ofRows) => ofRows ? rowHeadings : variableHeadings;

    internal string UnusedRowName()
    {
        string name = $"_row{rows.Count + 1}";
        while (rowNames.IndexOf(name) >= 0)
        {
            name += "_";
        }

        return name;
    }

    internal Polynomial TermsOf(Expression expression)
    {
        ArgumentNullException.ThrowIfNull(expression);
        return expression.Model is null || expression.Model == this
            ? expression.ToPolynomial()
            : throw new ModelException("An expression has variables of another model.", "Use the variables of this model.");
    }

    /// <summary>Remembers where a sum with products stood, since only a solve finds out whether they can be reduced.</summary>
    internal void RememberPlace(Polynomial sum, string file, int line)
    {
        if (sum.Products.Length > 0)
        {
            placesOfProducts[sum.Products] = (file, line);
        }
    }

    /// <summary>Gives a sum the line of the sum in another model that it was made from.</summary>
    internal void InheritPlace(Polynomial sum, Model other, Polynomial source)
    {
        if (other.placesOfProducts.TryGetValue(source.Products, out var place))
        {
            RememberPlace(sum, place.File, place.Line);
        }
    }

    /// <summary>A fault in the products of a row or objective, placed at its line if it was read from a file.</summary>
    internal ModelException Place(Polynomial sum, ModelException fault) =>
        placesOfProducts.TryGetValue(sum.Products, out var place) ? fault.At(place.File, place.Line) : fault;

    internal HashSet<Level> FollowersWithUsedDuals()
    {
        HashSet<Level> used = [];
        Collect(Leader.ObjectiveTerms);
        foreach (Row row in Leader.Rows)
        {
            Collect(row.Body);
        }

        return used;

        void Collect(Polynomial terms)
        {
            foreach (Term term in terms.IsPlain ? [] : terms.Terms)
            {
                foreach (Symbol symbol in term.Factors)
                {
                    if (symbol.IsDual)
                    {
                        used.Add(LevelOf(symbol));
                    }
                }
            }
        }
    }

    /// <summary>All that is in a follower's rows or objective.</summary>
    internal HashSet<Symbol> SeenByFollowers() => [.. SymbolsOfFollowers()];

    /// <summary>The leader's continuous variables that are not fixed, and that no follower sees.</summary>
    internal HashSet<Symbol> HiddenFromFollowers(Relaxation relax)
    {
        HashSet<Symbol> hidden = [.. from own in Leader.Variables
                                     where !own.IsIntegerUnder(relax) && own.Lower < own.Upper
                                     select Symbol.OfVariable(own.Index)];
        hidden.ExceptWith(SymbolsOfFollowers().TakeWhile(_ => hidden.Count > 0));
        return hidden;
    }

    /// <summary>The level that chooses a variable, or the follower whose row has a dual.</summary>
    internal Level LevelOf(Symbol symbol) => symbol.IsDual ? rows[symbol.Index].Level : variables[symbol.Index].Level;

    /// <summary>The factors of a term as messages spell them, such as <c>dual(balance) * own</c>.</summary>
    internal string Spell(Term term) => term.IsProduct ? $"{Spell(term.First)} * {Spell(term.Second)}" : Spell(term.First);

    internal string Spell(Symbol symbol) => symbol.IsDual ? $"dual({rows[symbol.Index].Name})" : variables[symbol.Index].Name;

    private static T? Find<T>(string name, NameIndex names, List<T> items)
        where T : class
    {
        ArgumentNullException.ThrowIfNull(name);
        return names.IndexOf(name) is >= 0 and int index ? items[index] : null;
    }

    private static ModelException NameTaken(string kind, string name) =>
        new($"There is already a {kind} named '{name}'.", $"Give each {kind} its own name.");

    private IEnumerable<Symbol> SymbolsOfFollowers() =>
        followers.SelectMany(level => level.Rows.Select(row => row.Body).Append(level.ObjectiveTerms))
            .SelectMany(sum => sum.Symbols);
}
