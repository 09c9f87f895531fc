using System.Text;
using Bilevel.Modeling;

namespace Bilevel.Formats;

/// <summary>
/// Spells a name with the values of its indices, as in <c>run[wet,coal,3]</c>, and finds the variable that has it.
/// </summary>
internal sealed class ExpandedNames(Evaluator evaluator, Definitions definitions)
{
    private readonly StringBuilder text = new();

    public string Of(Reference reference) => reference.Indices is null ? reference.Name : Of(reference.Name, reference.Indices);

    public string Of(ReadOnlySpan<char> stem, SyntaxNode[] indices)
    {
        if (indices.Length == 0)
        {
            return stem.ToString();
        }

        text.Clear().Append(stem).Append('[');
        foreach (SyntaxNode index in indices)
        {
            evaluator.ValueOf(index).AppendTo(text);
            text.Append(',');
        }

        text[^1] = ']';
        return text.ToString();
    }

    /// <summary>The variable's index; null for infinity, unless a variable is called so.</summary>
    public int? VariableOf(Reference reference)
    {
        int index = evaluator.Variables.IndexOf(reference.Indices is null ? reference.Place.Name : Of(reference));
        return index >= 0 ? index
            : reference.IsBare && (Numerals.IsInfinity(reference.Name) || reference.Place.Is("nan")) ? null
            : definitions.KindOf(reference.Name) is not null ? null
            : throw Undeclared(reference);
    }

    private ModelException Undeclared(Reference reference)
    {
        IReadOnlyList<string> variables = evaluator.Variables.Names;
        string? relative = variables.FirstOrDefault(other => (IndexedName.Parse(other)?.Stem ?? other) == reference.Name);
        IEnumerable<string> stems = variables.Select(other => IndexedName.Parse(other)?.Stem ?? other).Distinct();
        return evaluator.Scope.Error(
            reference.Place,
            $"{Characters.Quote(Of(reference))} is not declared.",
            relative is not null
                ? $"Its declaration makes names such as {Characters.Quote(relative)}. Check the indices, or add a condition."
                : Spelling.Suggest(reference.Name, definitions.Names.Concat(stems), "Declare each variable with 'var'."));
    }
}
