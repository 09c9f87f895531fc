namespace Bilevel.Formats;

/// <summary>The functions of numbers and of sets. All are exact.</summary>
internal sealed class Functions(Evaluator evaluator)
{
    private const int LargestExponent = 1000;

    private static readonly Dictionary<string, string> Forms = new()
    {
        ["sum"] = "sum(x[t] for t in hours)",
        ["min"] = "min(a, b)",
        ["max"] = "max(a, b)",
        ["if"] = "if(t > 1, a, b)",
        ["first"] = "first(hours)",
        ["last"] = "last(hours)",
        ["prev"] = "prev(t, hours)",
        ["next"] = "next(t, hours)",
        ["count"] = "count(hours)",
        ["position"] = "position(t, hours)",
        ["abs"] = "abs(a)",
        ["floor"] = "floor(a)",
        ["ceil"] = "ceil(a)",
        ["round"] = "round(a, 2)",
        ["mod"] = "mod(t, 24)",
        ["dual"] = "dual(row) in the leader's objective or rows",
    };

    private Scope Scope => evaluator.Scope;

    public Value ValueOf(Call call)
    {
        SyntaxNode[] given = call.Arguments;
        return (call.Domain is null ? $"{call.Function}/{given.Length}" : $"{call.Function}/for") switch
        {
            "sum/for" => new(Fold(call, (a, b) => Arithmetic.Add(a, b, Scope, call.Place)) ?? 0),
            "if/3" => evaluator.ValueOf(given[evaluator.Holds(given[0]) ? 1 : 2]),
            "first/1" => Member(call, given[0], _ => 0),
            "last/1" => Member(call, given[0], _ => -1),
            "prev/2" => Member(call, given[1], members => PositionOf(given[0], members) - 1),
            "next/2" => Member(call, given[1], members => PositionOf(given[0], members) + 1),
            "count/1" => new(evaluator.Loops.SetOf(given[0], places: null).Count),
            "position/2" => new(PositionOf(given[0], evaluator.Loops.SetOf(given[1], 1)) + 1),
            "abs/1" => new(evaluator.NumberOf(given[0]) is var number && number.Value < 0 ? -number : number),
            "floor/1" => new(Number.Of(Rational.Floor(Finite(given[0])))),
            "ceil/1" => new(Number.Of(-Rational.Floor(-Finite(given[0])))),
            "round/1" => new(Round(Finite(given[0]), 1)),
            "round/2" => new(Round(Finite(given[0]), Exact.Of(Power(10, given[1])))),
            "mod/2" => new(Remainder(given[0], given[1])),
            _ when call.Function == "min" => new(Fold(call, (a, b) => Number.Compare(a, b) <= 0 ? a : b) ?? throw Empty(call)),
            _ when call.Function == "max" => new(Fold(call, (a, b) => Number.Compare(a, b) >= 0 ? a : b) ?? throw Empty(call)),
            _ => throw Misused(call),
        };
    }

    public Number Power(Number number, SyntaxNode exponent)
    {
        long times = evaluator.Whole(exponent);
        if (Math.Abs(times) > LargestExponent)
        {
            throw Scope.Error(exponent.Place, $"An exponent may be at most {LargestExponent} in size.", "Write the result.");
        }

        Number power = 1;
        for (long k = 0; k < Math.Abs(times); k++)
        {
            power = Arithmetic.Scale(power, number, divides: times < 0, Scope, exponent.Place);
        }

        return power;
    }

    // Halves go away from zero, as in a spreadsheet.
    private static Number Round(Rational value, Rational scale) =>
        Number.Of(value.Sign * Rational.Floor((value.Abs() * scale) + new Rational(1, 2)) / scale);

    private Number Remainder(SyntaxNode number, SyntaxNode divisor)
    {
        Number quotient = Arithmetic.Scale(Number.Of(Finite(number)), Number.Of(Finite(divisor)), true, Scope, divisor.Place);
        return Number.Of(Finite(number) - (Rational.Floor(Exact.Of(quotient)) * Finite(divisor)));
    }

    private Rational Finite(SyntaxNode node) => evaluator.NumberOf(node) is var number && double.IsFinite(number.Value)
        ? Exact.Of(number)
        : throw Scope.Error(node.Place, "This is infinite.", "Give this function a finite number.");

    private Number? Fold(Call call, Func<Number, Number, Number> combine)
    {
        Number? result = null;
        evaluator.Loops.Each(call.Domain, () =>
        {
            foreach (SyntaxNode argument in call.Arguments)
            {
                result = result is Number earlier ? combine(earlier, evaluator.NumberOf(argument)) : evaluator.NumberOf(argument);
            }
        });
        return result;
    }

    private Value Member(Call call, SyntaxNode node, Func<IndexSet, int> position) =>
        evaluator.Loops.SetOf(node, 1) is { Count: > 0 } set
            ? set[(position(set) + set.Count) % set.Count].Parts[0]
            : throw Empty(call);

    private int PositionOf(SyntaxNode member, IndexSet set) => set.PositionOf(evaluator.KeyOf([member])) is >= 0 and int position
        ? position
        : throw Scope.Error(member.Place, $"{evaluator.ValueOf(member)} is not in this set.", "Name the set that it runs over.");

    private ModelException Empty(Call call) =>
        Scope.Error(call.Place, $"There is no {call.Function} of an empty set.", "Leave the case out with a condition.");

    private ModelException Misused(Call call) =>
        call.Function == "{" ? Scope.Error(call.Place, "This is a set, not a value.", "Run over it with 'in'.")
        : Forms.TryGetValue(call.Function, out string? form)
            ? Scope.Error(call.Place, $"'{call.Function}' cannot be used like this.", $"Write, for example, {form}.")
        : Scope.Error(
            call.Place,
            $"There is no function {Characters.Quote(call.Place.Text)}.",
            Spelling.Suggest(call.Function, Forms.Keys, "Write indices in square brackets, and a product with '*'."));
}
