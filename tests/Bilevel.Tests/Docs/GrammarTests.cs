using TextMateSharp.Grammars;
using TextMateSharp.Internal.Grammars.Reader;
using TextMateSharp.Internal.Themes.Reader;
using TextMateSharp.Internal.Types;
using TextMateSharp.Registry;
using TextMateSharp.Themes;

namespace Bilevel.Tests.Docs;

public class GrammarTests
{
    private static readonly IGrammar Grammar = new Registry(new OneGrammar()).LoadGrammar("source.blp");

    [Theory]
    [InlineData("follower market[s in seasons]", "follower", "keyword.control.section")]
    [InlineData("table hours[hour] from \"a#b.csv\" # why", "\"a#b.csv\"", "string")]
    [InlineData("table hours[hour] from \"a#b.csv\" # why", "# why", "comment")]
    [InlineData("set steps = 1..3", "1", "constant.numeric")]
    [InlineData("  calm[t in hours if t > 1]: x[t] <= 15", "calm", "entity.name.function.row")]
    [InlineData("  maximize sum(dual(a[t]) for t in T)", "dual", "support.function")]
    [InlineData("  sum(x[l] for l in lines if lines.from[l] = n) = 0", "lines.from", "variable")]
    [InlineData("  set + sum <= 1", "set", "variable")]
    [InlineData("  leader: x2 = 1", "leader", "entity.name.function.row")]
    public void An_editor_colours_a_word_as_what_it_is(string line, string word, string scope)
    {
        IToken token = Assert.Single(
            Grammar.TokenizeLine(line).Tokens, one => line[one.StartIndex..Math.Min(one.EndIndex, line.Length)] == word);
        Assert.StartsWith(scope, token.Scopes[^1]);
    }

    private sealed class OneGrammar : IRegistryOptions
    {
        public IRawGrammar GetGrammar(string scopeName)
        {
            using StreamReader file = File.OpenText(Repository.PathOf("editors/syntaxes/blp.tmLanguage.json"));
            return GrammarReader.ReadGrammarSync(file);
        }

        public IRawTheme GetDefaultTheme() => ThemeReader.ReadThemeSync(new(new MemoryStream("{}"u8.ToArray())));

        public IRawTheme GetTheme(string scopeName) => null;

        public ICollection<string> GetInjections(string scopeName) => null;
    }
}
