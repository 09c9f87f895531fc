namespace Bilevel.Modeling;

/// <summary>
/// Variables and rows of a model that share no row and no product with the others, as a model of their own. The whole's objective
/// is its constant plus the sum of the submodels' objectives.
/// </summary>
internal sealed class Submodel
{
    private readonly List<Variable> variables = [];
    private readonly List<Row> rows = [];

    // By level of the whole: its terms in this submodel's variables.
    private readonly Dictionary<Level, List<Term>> objectives = [];

    public Model Model { get; } = new();

    /// <summary>The submodels, or none if the model is of one piece. Variables that are in no row go with the first.</summary>
    public static Submodel[] Of(Model whole, Deadline deadline)
    {
        int count = whole.Variables.Count;
        DisjointSets sets = Connect(whole, deadline);
        Dictionary<int, Submodel> bySet = [];
        foreach (Row row in whole.Rows)
        {
            if (row.Body.Degree > 0 && !bySet.ContainsKey(sets.Find(count + row.Index)))
            {
                bySet[sets.Find(count + row.Index)] = new();
            }
        }

        if (bySet.Count < 2)
        {
            return [];
        }

        Submodel[] parts = [.. bySet.Values];
        int[] places = new int[count + whole.Rows.Count];
        foreach (Variable variable in whole.Variables)
        {
            places[variable.Index] = Append(Home(variable.Index).variables, variable);
        }

        foreach (Row row in whole.Rows)
        {
            places[count + row.Index] = Append(Home(count + row.Index).rows, row);
        }

        foreach (Level level in whole.Followers.Prepend(whole.Leader))
        {
            foreach (Term term in (Term[])[.. level.ObjectiveTerms.Linear, .. level.ObjectiveTerms.Products])
            {
                Dictionary<Level, List<Term>> own = Home(NodeOf(term.First, count)).objectives;
                (own.GetValueOrDefault(level) ?? (own[level] = [])).Add(term);
            }
        }

        Array.ForEach(parts, part => part.Build(whole, Renamed, deadline));
        return parts;

        Submodel Home(int node) => bySet.GetValueOrDefault(sets.Find(node), parts[0]);

        Symbol Renamed(Symbol symbol) => symbol == Symbol.One ? symbol
            : symbol.IsDual ? Symbol.OfDual(places[count + symbol.Index])
            : Symbol.OfVariable(places[symbol.Index]);
    }

    /// <summary>Its share of a point of the whole.</summary>
    public Point Take(Point whole) =>
        new([.. variables.Select(variable => whole.Values[variable.Index])], [.. rows.Select(row => whole.Duals[row.Index])]);

    /// <summary>Writes a point of its own into one of the whole.</summary>
    public void Put(Point own, Point whole)
    {
        for (int place = 0; place < variables.Count; place++)
        {
            whole.Values[variables[place].Index] = own.Values[place];
        }

        for (int place = 0; place < rows.Count; place++)
        {
            whole.Duals[rows[place].Index] = own.Duals[place];
        }
    }

    // The nodes are the variables and then the rows, which also stand for their duals.
    private static int NodeOf(Symbol symbol, int variables) => symbol.IsDual ? variables + symbol.Index : symbol.Index;

    private static DisjointSets Connect(Model model, Deadline deadline)
    {
        int count = model.Variables.Count;
        var sets = new DisjointSets(count + model.Rows.Count);
        foreach (Row row in model.Rows)
        {
            deadline.ThrowIfPassed();
            foreach (Term term in row.Body.IsPlain ? row.Body.Linear : row.Body.Terms)
            {
                sets.Join(NodeOf(term.First, count), count + row.Index);
            }

            JoinFactors(row.Body);
        }

        foreach (Level level in model.Followers.Prepend(model.Leader))
        {
            JoinFactors(level.ObjectiveTerms);
        }

        return sets;

        void JoinFactors(Polynomial sum) =>
            Array.ForEach(sum.Products, term => sets.Join(NodeOf(term.First, count), NodeOf(term.Second, count)));
    }

    private static int Append<T>(List<T> list, T item)
    {
        list.Add(item);
        return list.Count - 1;
    }

    private void Build(Model whole, Func<Symbol, Symbol> renamed, Deadline deadline)
    {
        deadline.ThrowIfPassed();
        var levels = new Dictionary<Level, Level> { [whole.Leader] = Model.Leader };
        variables.ForEach(own => LevelFor(own.Level).Declare(own.Name, own.ExactLower, own.ExactUpper, own.IsInteger));
        rows.ForEach(own => LevelFor(own.Level).AddRow(own.Name, Copy(own.Body), own.ExactLower, own.ExactUpper));
        foreach (var (original, level) in levels)
        {
            level.SetObjective(original.Sense, Polynomial.Adopt(Rename([.. objectives.GetValueOrDefault(original) ?? []])));
        }

        Level LevelFor(Level own) => levels.GetValueOrDefault(own) ?? (levels[own] = Model.AddFollower(own.Name));

        // The new symbols are in the order of the old ones.
        Polynomial Copy(Polynomial body) => new(body.Constant, Rename(body.Linear), Rename(body.Products));

        Term[] Rename(Term[] terms) =>
            Array.ConvertAll(terms, term => new Term(term.Coefficient, renamed(term.First), renamed(term.Second)));
    }
}
