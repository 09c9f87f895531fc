namespace Bilevel.Formats;

/// <summary><c>param NAME[DOMAIN] = VALUE</c>. Without a value it must be given one from outside.</summary>
internal sealed record ParamSyntax(DeclaredName Declared, SyntaxNode? Value);

/// <summary><c>set NAME = MEMBERS</c>.</summary>
internal sealed record SetSyntax(Token Name, SyntaxNode Members);

/// <summary><c>table NAME[KEYS] from "FILE"</c>.</summary>
internal sealed record TableSyntax(Token Name, string[] Keys, Token File);

/// <summary><c>leader</c> or <c>follower NAME[DOMAIN]</c>.</summary>
internal sealed record SectionSyntax(Token Keyword, DeclaredName? Declared);

/// <summary><c>var NAMES [integer | binary] [&gt;= lo] [&lt;= hi] [in [lo, hi]]</c>, its parts in any order.</summary>
internal sealed record VariablesSyntax(List<DeclaredName> Declared)
{
    public SyntaxNode? Lower { get; init; }

    public SyntaxNode? Upper { get; init; }

    public bool IsInteger { get; init; }

    public bool IsBinary { get; init; }
}

internal sealed record ObjectiveSyntax(Token Keyword, Sense Sense, SyntaxNode Body);

/// <summary><c>NAME[DOMAIN]: Left &lt;= Right</c>, or with a far side <c>Left &lt;= Right &lt;= Far</c>.</summary>
internal sealed record RowSyntax(
    Token First, DeclaredName? Label, SyntaxNode Left, TokenKind Comparison, SyntaxNode Right, SyntaxNode? Far);
