using Bilevel.Modeling;

namespace Bilevel.Tests.Formats;

/// <summary>Random linear models with one follower, made of the names, numbers and shapes that formats stumble on.</summary>
internal sealed class AwkwardModels(int seed)
{
    private static readonly string[] Names =
    [
        "x", "X", "a b", "a_b", " a", "a ", "u[0,2]", "1", "0", "e1", "2x", ".", "-", "\"", "\"\"a", "'MARKER'", "MARKER",
        "$c", "*c", "#c", "@VARSEND", "N", "LC", "OS", "RHS", "RNG", "BND", "ROWS", "ENDATA", "NAME", "OBJSENSE", "SOS",
        "obj", "end", "st", "free", "max", "gen", "inf", "inflow", "nan", "var", "leader", "follower", "dual", "in",
        "binary", "to", "subject", "x_upper", "x:y", "a\\b", "x<=1", "_row1", "c1", "价格", "цена", "मूल्य", "😀", "a–b",
        "“q”", "a\u00a0b", "\ufeff", new('n', 300), new('n', 301), new('価', 60), new('価', 400), "+", "'MARKER'1",
        new('n', 100), new('n', 98), string.Concat(Enumerable.Repeat("😀 ", 200)),
    ];

    private static readonly string[] Numbers =
    [
        "0", "1", "-1", "2", "0.1", "-0.3", "1e-9", "1e-300", "9.9e19", "-9.9e19", "123456789012345678", "0.30000000000000004",
        "1.00000000000000000000001", "-3.14159265358979323846264338", "0.5", "1e16", "2.7755575615628914e-17",
        "0." + new string('3', 400), "0." + new string('3', 401),
    ];

    private readonly Random random = new(seed);

    public Model Next()
    {
        var model = new Model();
        Level follower = model.AddFollower(Names[random.Next(Names.Length)]);
        Level[] levels = [follower, model.Leader];
        foreach (var (index, name) in SomeNames(random.Next(0, 7)).Index())
        {
            var (lower, upper) = Bounds();
            levels[index == 0 ? 0 : random.Next(2)].Declare(name, lower, upper, isInteger: random.Next(3) == 0);
        }

        foreach (var (index, name) in SomeNames(random.Next(model.Variables.Count == 0 ? 1 : 0, 7)).Index())
        {
            var (lower, upper) = Bounds();
            levels[index == 0 ? 0 : random.Next(2)].AddRow(name, Sum(model), lower, upper);
        }

        foreach (Level level in levels)
        {
            level.SetObjective((Sense)random.Next(2), Sum(model) with { Constant = Number() });
        }

        return model;
    }

    private IEnumerable<string> SomeNames(int count) => Names.OrderBy(_ => random.Next()).Take(count);

    private Number Number() => Numerics.Numbers.Parse(Numbers[random.Next(Numbers.Length)]);

    private Polynomial Sum(Model model) => Polynomial.Of(
        [.. model.Variables.Where(_ => random.Next(2) == 0).Select(v => new Term(Number(), Symbol.OfVariable(v.Index)))]);

    private (Number Lower, Number Upper) Bounds()
    {
        var (a, b) = (Number(), Number());
        (a, b) = (b - a).Value < 0 ? (b, a) : (a, b);
        return (random.Next(3) == 0 ? double.NegativeInfinity : a, random.Next(3) == 0 ? double.PositiveInfinity : b);
    }
}
