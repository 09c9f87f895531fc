using Bilevel.Modeling;

namespace Bilevel.Formats;

/// <summary>Works out what holds no variable: values, conditions and sets.</summary>
internal sealed class Evaluator
{
    private readonly Definitions definitions;
    private readonly Functions functions;
    private readonly Dictionary<string, (DataTable Table, int Column)> columns = [];
    private readonly Dictionary<string, Value> texts = [];
    private DataTable? lastTable;

    public Evaluator(Definitions definitions, Scope scope, NameIndex variables)
    {
        (this.definitions, Scope, Variables) = (definitions, scope, variables);
        Loops = new(this, definitions);
        functions = new(this);
    }

    public Scope Scope { get; }

    public Loops Loops { get; }

    public NameIndex Variables { get; }

    /// <summary>Whether a name stands for an index, a param or a table's cell.</summary>
    public bool IsConstant(Reference reference) => (Scope.Count > 0 || !definitions.IsEmpty) && !reference.IsQuoted
        && ((reference.IsBare && Scope.Find(reference.Name) is not null) || definitions.Params.ContainsKey(reference.Name)
            || columns.ContainsKey(reference.Name) || definitions.Split(reference.Name) is not null);

    public Key KeyOf(SyntaxNode[] nodes)
    {
        var parts = new Value[nodes.Length];
        for (int place = 0; place < parts.Length; place++)
        {
            parts[place] = ValueOf(nodes[place]);
        }

        return new(parts);
    }

    public Number NumberOf(SyntaxNode node) => AsNumber(ValueOf(node), node);

    /// <summary>A text that came from a table's cell is reported there.</summary>
    public Number AsNumber(Value value, SyntaxNode node) => value.Text is not string text
        ? value.Number
        : node is Reference { IsBare: true } index && Scope.Find(index.Name) is not null ? throw Scope.Error(
            node.Place,
            $"The index '{index.Name}' is the text {value}, where a number belongs.",
            $"Use prev({index.Name}, SET), first(SET) or position({index.Name}, SET), or correct the key if it is a number.")
        : throw definitions.Tables.Values.Prepend(lastTable).Select(table => table?.FaultOfText(text))
            .FirstOrDefault(fault => fault is not null)
            ?? Scope.Error(node.Place, $"This is the text {value}, where a number belongs.", "Use a number here.");

    public Value ValueOf(SyntaxNode node) => node switch
    {
        Reference reference => ValueOf(reference),
        SumNode sum => new(Add(sum)),
        ProductNode product => new(product.Factors.Aggregate((Number)1, (result, next) =>
            Arithmetic.Scale(result, NumberOf(next.Factor), next.IsDivisor, Scope, next.Factor.Place))),
        Operation { Kind: Operator.Power, Operands: [var number, var exponent] } =>
            new(functions.Power(NumberOf(number), exponent)),
        Call call => functions.ValueOf(call),
        _ => throw Scope.Error(node.Place, "This is neither a number nor a text.", "A condition belongs after 'if'."),
    };

    public bool Holds(SyntaxNode node) => node switch
    {
        Operation { Kind: Operator.And } all => Array.TrueForAll(all.Operands, Holds),
        Operation { Kind: Operator.Or } any => Array.Exists(any.Operands, Holds),
        Operation { Kind: Operator.Not } not => !Holds(not.Operands[0]),
        Operation { Kind: Operator.In, Operands: [var key, var set] } => IsMember(key, set),
        Operation { Kind: >= Operator.Less and <= Operator.Greater, Operands: [var left, var right] } test => test.Kind switch
        {
            Operator.Equal => ValueOf(left) == ValueOf(right),
            Operator.Unequal => ValueOf(left) != ValueOf(right),
            Operator.Less => Compare(left, right) < 0,
            Operator.AtMost => Compare(left, right) <= 0,
            Operator.AtLeast => Compare(left, right) >= 0,
            _ => Compare(left, right) > 0,
        },
        _ => throw Scope.Error(node.Place, "This is no condition.", "Compare it, as in 't > 1', or write 'p in plants'."),
    };

    /// <param name="node">The set.</param>
    /// <param name="places">How many values its keys must have, if that is known.</param>
    public IndexSet SetOf(SyntaxNode node, int? places = null)
    {
        IndexSet set = node switch
        {
            Reference { IsBare: true } name => definitions.Sets.GetValueOrDefault(name.Name) ?? throw Scope.Error(
                node.Place,
                $"There is no set or table named {Characters.Quote(name.Name)}.",
                Spelling.Suggest(name.Name, definitions.Sets.Keys, "Define it with 'set' or 'table' above its first use.")),
            Operation { Kind: Operator.Range, Operands: [var from, var to] } => Range(Whole(from), Whole(to), node),
            Call { Function: "{" } braces => Collect(braces),
            _ => throw Scope.Error(node.Place, "This is no set.", "Name a set or a table, or write 1..3 or {\"wet\", \"dry\"}."),
        };
        return places is null || set.Headings.Length == places || set.Headings.Length == 0 ? set : throw Scope.Error(
            node.Place,
            $"Each member of this set has {set.Headings.Length} values, but {places} are given.",
            "Give an index for each key, as in 't in hours' or '(s, t) in rain'.");
    }

    public long Whole(SyntaxNode node) =>
        NumberOf(node) is { Digits: null, Value: > -1e15 and < 1e15 and double value } && double.IsInteger(value)
            ? (long)value
            : throw Scope.Error(node.Place, $"This is {ValueOf(node)}, where a whole number belongs.", "Round it with floor().");

    private int Compare(SyntaxNode left, SyntaxNode right)
    {
        var (a, b) = (ValueOf(left), ValueOf(right));
        if ((Moments.IsTime(a.Text) && Moments.HasDate(b.Text)) || (Moments.HasDate(a.Text) && Moments.IsTime(b.Text)))
        {
            throw Scope.Error(
                left.Place,
                $"{a} and {b} cannot be compared, since only one has a date.",
                "Give both a date, or compare a column that holds the time alone.");
        }

        return a.Text is not null && b.Text is not null
            ? string.CompareOrdinal(a.Text, b.Text)
            : Number.Compare(AsNumber(a, left), AsNumber(b, right));
    }

    private bool IsMember(SyntaxNode node, SyntaxNode set)
    {
        Key key = KeyOf(Operation.PartsOf(node));
        return set is Operation { Kind: Operator.Range, Operands: [var from, var to] } && key.Parts is [var (number, text)]
            ? text is null && number.Digits is null && double.IsInteger(number.Value)
                && Whole(from) <= number.Value && number.Value <= Whole(to)
            : Loops.SetOf(set, key.Parts.Length).PositionOf(key) >= 0;
    }

    private Number Add(SumNode sum)
    {
        Number total = 0;
        foreach (var (scale, factor) in sum.Addends)
        {
            Number term = factor is null ? scale : Arithmetic.Scale(scale, NumberOf(factor), false, Scope, factor.Place);
            total = Arithmetic.Add(total, term, Scope, sum.Place);
        }

        return total;
    }

    private Value ValueOf(Reference reference)
    {
        if (reference.IsQuoted && reference.Indices is null)
        {
            return texts.TryGetValue(reference.Name, out Value text)
                ? text
                : texts[reference.Name] =
                    definitions.Lookalikes.SeeInModel(Value.OfText(reference.Name), Scope.File, reference.Place.Line);
        }

        if (reference.IsBare && Scope.Find(reference.Name) is BoundIndex index)
        {
            return index.Value;
        }

        if (definitions.Params.TryGetValue(reference.Name, out Param? param))
        {
            Key key = KeyOf(reference, param.IndexCount);
            return param.Values.TryGetValue(key, out Value value) ? value : throw Scope.Error(
                reference.Place,
                $"The param {Characters.Quote(reference.Name)} has no value for {key}.",
                "Define it for that key, or leave the case out with a condition.");
        }

        return columns.ContainsKey(reference.Name) || definitions.Split(reference.Name) is not null ? Cell(reference)
            : reference.IsBare && Numerals.IsInfinity(reference.Name) ? new(double.PositiveInfinity)
            : throw NotConstant(reference);
    }

    private Value Cell(Reference reference)
    {
        if (!columns.TryGetValue(reference.Name, out var cells))
        {
            var (owner, name) = definitions.Split(reference.Name)!.Value;
            cells = columns[reference.Name] = (owner, owner.ColumnOf(name, fault => Scope.Place(reference.Place, fault)));
        }

        Key key = KeyOf(reference, cells.Table.Keys.Headings.Length);
        DataTable table = lastTable = cells.Table;
        return table.Keys.PositionOf(key) is >= 0 and int row
            ? table.Cell(row, cells.Column)
            : throw Scope.Place(reference.Place, table.MissingKey(key));
    }

    private Key KeyOf(Reference reference, int count) => (reference.Indices ?? []) is var given && given.Length == count
        ? KeyOf(given)
        : throw Scope.Error(
            reference.Place,
            $"{Characters.Quote(reference.Name)} takes {count} {(count == 1 ? "index" : "indices")}, not {given.Length}.",
            count == 0 ? "Leave out the brackets." : "Give one for each key, in brackets.");

    private ModelException NotConstant(Reference reference)
    {
        string quoted = Characters.Quote(reference.Name);
        bool isVariable = Variables.Names.Any(
            name => name == reference.Name || name.StartsWith($"{reference.Name}[", StringComparison.Ordinal));
        var (problem, remedy) = reference.Place.Is("nan") ? ($"{quoted} is not a finite number.", "Write one such as 2 here.")
            : isVariable ? ($"This must be a number, not the variable {quoted}.", "State what depends on a variable as a row.")
            : definitions.KindOf(reference.Name) is string kind
                ? ($"{quoted} is a {kind}, not a value.", "Run over it with 'in', or take a cell as in table.column[key].")
            : ($"This must be a number or a text, but {quoted} is no index and no param.", Spelling.Suggest(
                reference.Name, definitions.Names, "Bind an index with 'in', put a text in double quotes, or define a param."));
        return Scope.Error(reference.Place, problem, remedy);
    }

    private IndexSet Range(long from, long to, SyntaxNode node)
    {
        Loops.Size.AddMembers(Math.Max(0, to - from + 1), node.Place);
        IndexSet set = new([null]);
        for (long member = from; member <= to; member++)
        {
            set.TryAdd(new([new(member)]));
        }

        return set;
    }

    private IndexSet Collect(Call braces)
    {
        IndexSet set = new([]);
        Loops.Each(braces.Domain, () => Array.ForEach(braces.Arguments, Add));
        return set;

        void Add(SyntaxNode member)
        {
            SyntaxNode[] parts = Operation.PartsOf(member);
            set.Headings = set.Count == 0 ? Array.ConvertAll(parts, HeadingOf) : set.Headings;
            if (parts.Length != set.Headings.Length || member is Operation { Kind: Operator.Range })
            {
                throw Scope.Error(
                    member.Place, "The members of a set must be alike.", "List them, or write 1..3 without braces.");
            }

            if (!set.TryAdd(KeyOf(parts)) && braces.Domain is null)
            {
                throw Scope.Error(member.Place, $"{KeyOf(parts)} is in this set twice.", "Keep one.");
            }

            Loops.Size.CheckMembers(set.Count, braces.Place);
        }
    }

    /// <summary>What a table of results calls an index, if it has a name.</summary>
    public string? HeadingOf(SyntaxNode index) =>
        index is Reference { IsBare: true } name ? Scope.Find(name.Name)?.Heading : null;
}
