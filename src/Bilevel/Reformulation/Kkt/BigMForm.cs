namespace Bilevel.Reformulation;

/// <summary>
/// The linearisation of Fortuny-Amat and McCarl (1981): a binary u for each pair, with the primal side's distance at most
/// M(1 - u) and the dual side's at most Mu. It removes every point at which some distance exceeds M.
/// </summary>
internal static class BigMForm
{
    /// <summary>Replaces the system's pairs by binaries and rows.</summary>
    public static void Apply(KktSystem kkt, double bigM)
    {
        for (int index = 0; index < kkt.Pairs.Count; index++)
        {
            int u = kkt.Add(new(Role.Switch, index, 0, 1) { IsInteger = true });
            Limit(kkt.Pairs[index].Primal, index, new(u, bigM), bigM);
            Limit(kkt.Pairs[index].Dual, index, new(u, -bigM), 0);
        }

        kkt.Pairs.Clear();

        // |quantity - value| + binary <= most, in each direction in which the quantity can leave the value.
        void Limit(Side side, int pair, Entry binary, double most)
        {
            Quantity quantity = kkt.Quantities[side.Quantity];
            foreach (int sign in (ReadOnlySpan<int>)[1, -1])
            {
                if (side.Value != (sign > 0 ? quantity.Upper : quantity.Lower))
                {
                    AffineForm distance = kkt.DistanceOf(side).Times(sign);
                    double upper = most - distance.Constant.Value;
                    kkt.Add(new(Role.Switch, pair, double.NegativeInfinity, upper, [.. distance.Entries, binary]));
                }
            }
        }
    }
}
