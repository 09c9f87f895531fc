namespace Bilevel.Methods;

/// <summary>When a <see cref="PlanSearch"/> turns to <see cref="PlanCuts"/>, whose programs start cold.</summary>
/// <param name="FirstPlans">Those that are visited before.</param>
/// <param name="LeastPlans">Those that the whole tree must be expected to have.</param>
/// <param name="Worthwhile">Cuts are used while they leave less than this share of the children.</param>
internal sealed record CutSettings(int FirstPlans = 50, int LeastPlans = 1000, double Worthwhile = 0.85)
{
    public bool IsLong(long plans, double closedShare) => plans >= FirstPlans && plans >= LeastPlans * closedShare;
}
