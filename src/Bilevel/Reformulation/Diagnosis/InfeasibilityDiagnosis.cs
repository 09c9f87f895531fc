namespace Bilevel.Reformulation;

/// <summary>
/// Tells why a model that was proved infeasible is so, by two linear programs: the rows of all levels, and those together
/// with the followers' dual constraints. A follower with a feasible reply has an optimal one exactly if its dual is feasible.
/// </summary>
internal static class InfeasibilityDiagnosis
{
    public static Infeasibility Of(Model model, KktSystem kkt, Limits limits) =>
        IsInfeasible(model, kkt, limits, role => role == Role.Row) ? Infeasibility.Constraints
        : IsInfeasible(model, kkt, limits, role => role is Role.Row or Role.Stationarity) ? Infeasibility.FollowerUnbounded
        : Infeasibility.NoAcceptableReply;

    private static bool IsInfeasible(Model model, KktSystem kkt, Limits limits, Predicate<Role> keepsRow)
    {
        List<Quantity> relaxed = kkt.Quantities.ConvertAll(quantity => quantity switch
        {
            // The bounds as given, neither presolved nor rounded to whole numbers.
            { Role: Role.Variable } when model.Variables[quantity.Origin] is var own =>
                quantity.Within(own.ExactLower, own.ExactUpper),
            { Role: Role.Row } when model.Rows[quantity.Origin] is { Level.IsLeader: true } own =>
                quantity.Within(own.ExactLower, own.ExactUpper),
            { Terms: not null } when !keepsRow(quantity.Role) =>
                quantity.Within(double.NegativeInfinity, double.PositiveInfinity),
            _ => quantity,
        });
        return Block.HaveNoPoint(relaxed, limits);
    }
}
