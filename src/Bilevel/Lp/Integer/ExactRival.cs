namespace Bilevel.Lp;

/// <summary>A point that is beaten by a gain in any digit. Only the nodes that come near its value are solved exactly.</summary>
internal sealed class ExactRival : IRival
{
    private readonly Rational value;
    private readonly double rounded, blur;

    /// <param name="lp">Solved exactly, to the point.</param>
    public ExactRival(CheckedLp lp)
    {
        (value, rounded) = (ValueOf(lp), Kernel.Dot(lp.Program.Cost, lp.Values));
        blur = Tolerance.Objective * (1 + lp.Program.Cost.Zip(lp.Values, (cost, own) => Math.Abs(cost * own)).Sum());
    }

    public double Cutoff => rounded + blur;

    public bool NeedsExactSolve(CheckedLp lp, bool isWhole) => lp.Exact is null && (isWhole || lp.Proof.Value > rounded - blur);

    public bool MayBeBeatenWithin(CheckedLp lp) => lp.Exact is null ? lp.Proof.Value < Cutoff : ValueOf(lp) < value;

    public IRival? BeatenBy(double[] values, CheckedLp lp) => ValueOf(lp) < value ? new ExactRival(lp) : null;

    private static Rational ValueOf(CheckedLp lp)
    {
        var sum = new ExactSum(0);
        for (int column = 0; column < lp.Program.Columns; column++)
        {
            sum.Add(lp.Program.Exact.CostOf(lp.Program, column), lp.Exact!.Values[column]);
        }

        return sum.Value;
    }
}
