using Bilevel.Modeling;

namespace Bilevel.Tests.Formats;

/// <summary>All that a model states, as sorted lines that no reader or writer has a hand in.</summary>
internal static class Facts
{
    public static void AssertEqual(Model expected, Model actual) => Assert.Equal(Of(expected), Of(actual));

    public static void AssertEqual(string blp, Model actual) => AssertEqual(ModelFile.Parse(blp), actual);

    public static string Of(Model model)
    {
        var levels = model.Followers.Prepend(model.Leader).Select(
            (level, k) => $"level {k} {level} {level.Sense} {Of(model, level.ObjectiveTerms)}");
        var variables = model.Variables.Select(v => $"var {v} of {v.Level} {v.ExactLower} {v.ExactUpper} {v.IsInteger}");
        var rows = model.Rows.Select(row => $"row {row} of {row.Level} {row.ExactLower} {row.ExactUpper} {Of(model, row.Body)}");
        return string.Join('\n', levels.Concat(variables).Concat(rows).Order(StringComparer.Ordinal));
    }

    private static string Of(Model model, Polynomial sum)
    {
        return string.Join(" + ", sum.Terms.Select(Spell).Order(StringComparer.Ordinal));

        string Spell(Term term) => $"{term.Coefficient} " + string.Join('*', new[] { term.First, term.Second }
            .Where(symbol => symbol != Symbol.One).Select(model.Spell).Order(StringComparer.Ordinal));
    }
}
