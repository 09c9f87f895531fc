namespace Bilevel.Formats;

/// <summary>A part of a statement as it was written. What it means is left to the expansion.</summary>
internal abstract class SyntaxNode(Token place)
{
    /// <summary>Where an error about it points.</summary>
    public Token Place { get; } = place;

    protected abstract IEnumerable<SyntaxNode?> Children { get; }

    /// <summary>Whether one of these names occurs in it without brackets, as an index does.</summary>
    public bool Mentions(ICollection<string> names) => Holds(reference => reference.IsBare && names.Contains(reference.Name));

    public bool Holds(Predicate<Reference> isWanted) =>
        (this is Reference reference && isWanted(reference)) || Children.Any(child => child?.Holds(isWanted) == true);
}

/// <summary>A name, perhaps with indices. In quotes it is a text, except where a variable may stand.</summary>
internal sealed class Reference(Token name, SyntaxNode[]? indices) : SyntaxNode(name)
{
    public string Name { get => field ??= Place.Name.ToString(); init; }

    public SyntaxNode[]? Indices => indices;

    public bool IsQuoted => Place.Kind == TokenKind.QuotedName;

    public bool IsBare => indices is null && !IsQuoted;

    protected override IEnumerable<SyntaxNode?> Children => indices ?? [];
}

/// <summary>A number times a factor, or a number alone. Most terms of most files are no more than that.</summary>
internal readonly record struct Addend(Number Scale, SyntaxNode? Factor);

internal sealed class SumNode(Token place, Addend[] addends) : SyntaxNode(place)
{
    public Addend[] Addends => addends;

    protected override IEnumerable<SyntaxNode?> Children => addends.Select(addend => addend.Factor);
}

internal sealed class ProductNode(Token place, List<(SyntaxNode Factor, bool IsDivisor)> factors) : SyntaxNode(place)
{
    public List<(SyntaxNode Factor, bool IsDivisor)> Factors => factors;

    protected override IEnumerable<SyntaxNode?> Children => factors.Select(factor => factor.Factor);
}

internal enum Operator
{
    Power,
    Range,
    Tuple,
    Less,
    AtMost,
    Equal,
    Unequal,
    AtLeast,
    Greater,
    In,
    Not,
    And,
    Or,
}

internal sealed class Operation(Token place, Operator kind, params SyntaxNode[] operands) : SyntaxNode(place)
{
    public Operator Kind => kind;

    public SyntaxNode[] Operands => operands;

    protected override IEnumerable<SyntaxNode?> Children => operands;

    /// <summary>The parts of a tuple, or else the node alone.</summary>
    public static SyntaxNode[] PartsOf(SyntaxNode node) => node is Operation { Kind: Operator.Tuple } all ? all.Operands : [node];
}

/// <summary>A function or the braces of a set, with its arguments or with one argument for each member of a domain.</summary>
internal sealed class Call(Token name, SyntaxNode[] arguments, Domain? domain) : SyntaxNode(name)
{
    /// <summary>In lower case; <c>{</c> for a set.</summary>
    public string Function { get; } = name.Kind == TokenKind.OpenBrace ? "{" : name.Text.ToString().ToLowerInvariant();

    public SyntaxNode[] Arguments => arguments;

    public Domain? Domain => domain;

    protected override IEnumerable<SyntaxNode?> Children => domain is null
        ? arguments
        : [.. arguments, .. domain.Conditions, .. domain.Bindings.SelectMany(binding => binding.Pattern.Append(binding.Set))];
}

/// <summary><c>t in hours</c> or <c>(s, t) in rain</c>.</summary>
internal sealed record Binding(SyntaxNode[] Pattern, SyntaxNode Set);

/// <summary>What indices run over, in nested loops, and the conditions that must all hold.</summary>
internal sealed class Domain(Binding[] bindings, SyntaxNode[] conditions)
{
    public Binding[] Bindings => bindings;

    public SyntaxNode[] Conditions => conditions;
}

/// <summary>The name of what a statement declares, with an index for each place in its brackets, if it has any.</summary>
internal sealed record DeclaredName(Token Name, SyntaxNode[] Indices, Domain? Domain);
