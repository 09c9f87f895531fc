using System.Globalization;
using Bilevel.Modeling;

namespace Bilevel.Proofs.Checking;

/// <summary>
/// A 64-bit FNV-1a hash of a model's numbers. It turns away a certificate for another model with a clear message. No
/// conclusion rests on it: every step is checked against the model at hand.
/// </summary>
internal static class Fingerprint
{
    private const ulong Basis = 0xcbf29ce484222325, Prime = 0x100000001b3;

    public static string Of(Model model, Relaxation relax) => WordsOf(model, relax)
        .Aggregate(Basis, (hash, word) => Mix(Mix(hash, word), " "))
        .ToString("x16", CultureInfo.InvariantCulture);

    private static ulong Mix(ulong hash, string text)
    {
        foreach (char letter in text)
        {
            hash = unchecked((hash ^ letter) * Prime);
        }

        return hash;
    }

    private static IEnumerable<string> WordsOf(Model model, Relaxation relax) =>
        model.Followers.Prepend(model.Leader).SelectMany(level => (IEnumerable<string>)
        [
            level.Sense == Sense.Minimize ? "min" : "max",
            .. level.ObjectiveTerms.Terms.Select(Text),
            .. level.Variables.Select(variable =>
                $"{(variable.IsIntegerUnder(relax) ? "int" : "var")} {Text(variable.ExactLower)} {Text(variable.ExactUpper)}"),
            .. level.Rows.SelectMany(
                row => row.Body.Terms.Select(Text).Prepend($"row {Text(row.ExactLower)} {Text(row.ExactUpper)}")),
        ]);

    private static string Text(Term term) => Text(term.Coefficient) + Text(term.First) + Text(term.Second);

    private static string Text(Symbol symbol) => symbol == Symbol.One ? "" : $"{(symbol.IsDual ? 'd' : 'v')}{symbol.Index}";

    private static string Text(Number number) => double.IsFinite(number.Value) ? Exact.Of(number).ToString() : "none";
}
