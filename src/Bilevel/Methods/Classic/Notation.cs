using System.Globalization;
using Bilevel.Reformulation;
using Bilevel.Search;

namespace Bilevel.Methods;

/// <summary>
/// Choices and cuts as the paper writes them. Its u is 1 where a row's slack or a variable's reduced cost is zero, and
/// counts from 1. The paper has no integer columns; they follow the pairs as z1, z2 and so on.
/// </summary>
/// <param name="kkt">The system whose pairs are chosen.</param>
/// <param name="sign">1 if the leader minimises and -1 if it maximises; values are shown in its own sense.</param>
internal sealed class Notation(KktSystem kkt, int sign)
{
    /// <summary>The choice u = 0.</summary>
    public Literal[] Zeros => field ??= Choice(_ => false);

    /// <exception cref="ModelException">The given choice does not fit the model.</exception>
    public Literal[] FirstChoice(ClassicOptions options)
    {
        if (options.FirstChoice is not string digits)
        {
            SplitMix? random = options.Seed is int seed ? new(seed) : null;
            return Choice(_ => random?.NextDouble() >= 0.5);
        }

        return digits.Length == kkt.Pairs.Count && digits.All(digit => digit is '0' or '1')
            ? Choice(pair => digits[pair] == '1')
            : throw new ModelException(
                $"The first choice '{digits}' does not fit the model.", $"Give {kkt.Pairs.Count} digits, each 0 or 1.");
    }

    /// <summary>The line of an iteration, from values in the program's units. Two spaces part its fields.</summary>
    public string Describe(
        long iteration, Literal[] choice, ValuedCut cut, Func<double, double> unscale, (double Lower, double Upper) bounds)
    {
        string sets = double.IsInfinity(cut.Value)
            ? $"Psi={Set(cut, isOne: true)} Psi'={Set(cut, isOne: false)}"
            : $"V={Value(cut.Value)} Omega={Set(cut, isOne: true)} Omega'={Set(cut, isOne: false)}";
        string integers = string.Concat(cut.Literals.Where(literal => !IsPair(literal)).Select(
            literal => $" z{literal.Choice - kkt.Pairs.Count + 1}{(literal.IsLowerBound ? ">=" : "<=")}{Text(literal.Limit)}"));
        var (lower, upper) = sign > 0 ? bounds : (bounds.Upper, bounds.Lower);
        return $"{Head(iteration, choice)}  SP {(cut.IsFromRay ? "unbounded" : "optimal  ")}  {sets}{integers}"
            + $"  LB={Value(lower)} UB={Value(upper)}";

        string Value(double value) => Text(sign * unscale(value));
    }

    /// <summary>The line of an iteration that gave no cut.</summary>
    public string Describe(long iteration, Literal[] choice, bool isUnbounded) =>
        $"{Head(iteration, choice)}  SP {(isUnbounded ? "infeasible, and its primal unbounded" : "in doubt")}";

    private static string Text(double value) =>
        double.IsInfinity(value) ? value > 0 ? "inf" : "-inf" : (value + 0.0).ToString("G10", CultureInfo.InvariantCulture);

    private string Head(long iteration, Literal[] choice) =>
        $"{iteration,4}  u={string.Concat(choice.Where(IsPair).Select(literal => IsOne(literal) ? '1' : '0'))}" + string.Concat(
            choice.Where(literal => !IsPair(literal) && literal.IsLowerBound)
                .Select(literal => $" z{literal.Choice - kkt.Pairs.Count + 1}={Text(literal.Limit)}"));

    private string Set(ValuedCut cut, bool isOne)
    {
        IEnumerable<Literal> members = cut.Literals.Where(literal => IsPair(literal) && IsOne(literal) == isOne);
        return $"{{{string.Join(",", members.Select(literal => literal.Choice + 1).Order())}}}";
    }

    private bool IsPair(Literal literal) => literal.Choice < kkt.Pairs.Count;

    private bool IsOne(Literal literal) => literal == Of(literal.Choice, isOne: true);

    private Literal Of(int pair, bool isOne) =>
        isOne == (kkt.Quantities[kkt.Pairs[pair].Primal.Quantity].Role == Role.Row)
            ? Literal.PrimalSide(pair)
            : Literal.DualSide(pair);

    private Literal[] Choice(Func<int, bool> isOne) =>
        [.. Enumerable.Range(0, kkt.Pairs.Count).Select(pair => Of(pair, isOne(pair)))];
}
