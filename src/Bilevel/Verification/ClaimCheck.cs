using Bilevel.Modeling;

namespace Bilevel.Verification;

/// <summary>Verifies a point that comes by names from elsewhere, perhaps rounded, perhaps without duals.</summary>
internal static class ClaimCheck
{
    public static Verdict Run(Model model, ClaimedPoint claim, Relaxation relax, Deadline deadline)
    {
        var point = new Point(new double[model.Variables.Count], new double[model.Rows.Count]);
        foreach (var (name, value) in claim.Values)
        {
            point.Values[claim.VariableOf(name, model).Index] = value;
        }

        foreach (var (name, value) in claim.Duals)
        {
            point.Duals[claim.RowOf(name, model).Index] = value;
        }

        if (claim.Duals.Count == 0 && model.FollowersWithUsedDuals().Count > 0)
        {
            throw claim.Error(
                "The leader uses duals, but the point has none.", "Give each as a line 'dual(row) = value', or in JSON.");
        }

        // In small units an absolute error of that size would excuse anything.
        double largest = point.Values.Select(Math.Abs).DefaultIfEmpty().Max();
        var usual =
            new ErrorMargin(Tolerance.Claimed, Math.Max(Tolerance.Claimed * Math.Min(1, largest), ErrorMargin.Strict.Absolute));
        string? fault = new Verifier(model, relax, usual, deadline) { ChecksDuals = claim.Duals.Count > 0 }.Check(point);
        var (objective, magnitude) = point.Measure(model.Leader.ObjectiveTerms);
        if (fault is null && claim.ObjectiveFor(model) is double claimed && usual.Clean(objective - claimed, magnitude) != 0)
        {
            fault = $"The point's objective is {Verifier.Text(objective)}, not the {Verifier.Text(claimed)} that is claimed.";
        }

        return new(fault is null, fault ?? $"The point is bilevel feasible, with objective {Verifier.Text(objective)}.");
    }
}
