using Bilevel.Modeling;

namespace Bilevel.Formats;

/// <summary>What the words of a .blp file stand for. The first pass fills the tables and the second looks names up.</summary>
internal sealed class BlpNames
{
    private readonly Dictionary<string, int>.AlternateLookup<ReadOnlySpan<char>> variables =
        new Dictionary<string, int>().GetAlternateLookup<ReadOnlySpan<char>>();

    private readonly Dictionary<string, (int Index, Level Level)> rows = [];

    /// <summary>Whether the first pass is over. Until then an expression is a bound, and holds numbers only.</summary>
    public bool AreComplete { get; set; }

    public void Add(Variable variable) => variables.Dictionary.Add(variable.Name, variable.Index);

    public void AddRow(BlpStatement statement, Token label, int index, Level level)
    {
        if (!rows.TryAdd(label.Name.ToString(), (index, level)))
        {
            throw statement.Error(
                label, $"There is already a row named {Characters.Quote(label.Name)}.", "Give each row its own name.");
        }
    }

    /// <summary>A name for the unnamed row at this index, which no named row has.</summary>
    public string NameForRow(int index)
    {
        string name = $"_row{index + 1}";
        while (rows.ContainsKey(name))
        {
            name += "_";
        }

        return name;
    }

    public Number ValueOf(BlpStatement statement, Token number)
    {
        if (!Numerals.TryParse(number.Text, out Number value))
        {
            throw statement.Place(number, Numerals.Fault(number.Text));
        }

        ReadOnlySpan<char> exponent = number.Text.IndexOfAny('e', 'E') is >= 0 and int e ? number.Text[e..] : [];
        ReadOnlySpan<char> lookalike = exponent is [_, < '0' or > '9', ..] ? exponent[..1] : exponent;
        if (AreComplete && !lookalike.IsEmpty && variables.ContainsKey(lookalike))
        {
            statement.Source.WarnOnce(
                "exponent",
                $"{Characters.Quote(number.Text)} was read as a number. For the variable '{lookalike}', put a space before it.",
                number.Line);
        }

        return value;
    }

    /// <summary>The variable of this name, or else infinity.</summary>
    public Term TermOf(BlpStatement statement, Token name)
    {
        if (AreComplete && variables.TryGetValue(name.Name, out int index))
        {
            return new(1, Symbol.OfVariable(index));
        }

        if (name.Kind == TokenKind.Name && Numerals.IsInfinity(name.Text))
        {
            return new(double.PositiveInfinity, Symbol.One);
        }

        string quoted = Characters.Quote(name.Name);
        throw name.Is("nan") ? statement.Place(name, Numerals.Fault(name.Text))
            : !AreComplete ? NotABound(statement, name)
            : statement.Error(
                name,
                $"{quoted} is not declared.",
                Spelling.Suggest(name.Name, variables.Dictionary.Keys, "Declare each variable with 'var'."));
    }

    public Symbol DualOf(BlpStatement statement, Token name, Level user)
    {
        string quoted = Characters.Quote(name.Name);
        if (!AreComplete)
        {
            throw NotABound(statement, name);
        }

        if (!rows.TryGetValue(name.Name.ToString(), out var row))
        {
            throw statement.Error(
                name,
                $"There is no row named {quoted}.",
                Spelling.Suggest(name.Name, rows.Keys, "Name a row by writing 'name:' before it."));
        }

        if (!user.IsLeader)
        {
            throw statement.Error(name, $"Follower '{user.Name}' uses the dual of {quoted}.", "Only the leader may use duals.");
        }

        return row.Level.IsLeader
            ? throw statement.Error(name, $"Row {quoted} is the leader's and has no dual.", "Take the dual of a follower's row.")
            : Symbol.OfDual(row.Index);
    }

    private static ModelException NotABound(BlpStatement statement, Token name) => statement.Error(
        name,
        $"A bound must be a number, not {Characters.Quote(name.Name)}.",
        "Write a limit that depends on a variable as a row.");
}
