using System.Globalization;
using System.Numerics;
using Bilevel.Proofs;
using Bilevel.Tests.Formats;
using Bilevel.Tests.Oracle;
using Fractions;

namespace Bilevel.Tests.Proofs;

/// <summary>A test class that writes certificates and checks them.</summary>
public abstract class Certifying : Scratch
{
    protected string Certificate => PathOf("proof.cert");

    /// <summary>Options that ask for the exact optimum.</summary>
    protected SolveOptions Exactly => new() { Certificate = Certificate, Gap = 0, Threads = 1 };

    protected static Fraction Parse(string exact) =>
        exact.Split('/').Select(part => new Fraction(BigInteger.Parse(part, CultureInfo.InvariantCulture)))
            .Aggregate((a, b) => a / b);

    protected static Verdict CheckText(Model model, string text) =>
        CertificateReader.Check(model, Relaxation.None, new StringReader(text), default);

    protected static Model Trap(string name) => Traps.Named(name).Model;

    /// <summary>A knapsack with weights as values, all even, and an odd capacity: the bound does not move for ages.</summary>
    protected static Model Endless()
    {
        Model model = new();
        Expression load = Enumerable.Range(0, 60).Select(k => (2000 + (2 * k * k)) * model.Leader.AddBinary($"x{k}"))
            .Aggregate((a, b) => a + b);
        Level follower = model.AddFollower();
        Variable y = follower.AddVariable("y", 0);
        follower.Minimize(y);
        follower.AddRow(y >= load);
        model.Leader.AddRow(y <= 130_001);
        model.Leader.Maximize(y);
        return model;
    }

    protected Model Blp(string text) => Read(Save("model.blp", text));

    protected string TextFor(Model model)
    {
        Assert.True(Solver.Solve(model, Exactly).IsCertified);
        return File.ReadAllText(Certificate);
    }

    /// <summary>Solves at gap 0 and says how the result or the checker's verdict differs from the truth, or null.</summary>
    private protected string? Fault(Model model, ExactAnswer truth, int threads = 1)
    {
        File.Delete(Certificate);
        Result result = Solver.Solve(model, Exactly with { Threads = threads });
        string? optimum = truth.Objective is Fraction value ? $"{value}" : null;
        var found = (result.Status, result.Infeasibility, result.ExactObjective, result.ExactBound);
        return found != (truth.Status, truth.Kind, optimum, optimum)
            ? $"expected {truth}, got {result.Status} {result.ExactObjective} {result.ExactBound} {result.Explanation}"
            : Fault(Check.Certificate(model, Certificate), truth);
    }

    private protected static string? Fault(Verdict verdict, ExactAnswer truth)
    {
        string words = truth.Objective is Fraction value
            ? $"exactly optimal, with the objective {Exact.Brief(new(value.Numerator, value.Denominator))}."
            : $"The model is {truth.Status.ToString().ToLowerInvariant()}.";
        return verdict.IsAccepted && verdict.Message.EndsWith(words, StringComparison.Ordinal)
            ? null
            : $"expected {truth}: {verdict.Message}";
    }
}
