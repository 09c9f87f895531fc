namespace Bilevel.Search;

/// <summary>A range for each of the leader's variables, by its place in a plan and in the model's units.</summary>
internal sealed record PlanBox(double[] Lower, double[] Upper)
{
    public PlanBox Copy() => new([.. Lower], [.. Upper]);

    public void Fix(int place, double value) => Lower[place] = Upper[place] = value;
}
