namespace Bilevel.Methods;

/// <summary>
/// A row of a <see cref="PriceProgram"/>, which says that Sign * (Function - u) is not negative, where u is the value of its member
/// or else 0. The sign is -1 only for a reply that the member is fixed to.
/// </summary>
/// <param name="Function">A reply, a row of the leader, or a price's distance from a bound.</param>
/// <param name="Member">A place among the program's followers, or <see cref="OfLeader"/> or <see cref="OfBound"/>.</param>
/// <param name="Sign">1 or -1.</param>
internal readonly record struct PriceRow(PriceFunction Function, int Member, int Sign = 1)
{
    public const int OfLeader = -1;
    public const int OfBound = -2;
}

/// <summary>
/// The convex part of a <see cref="PriceModel"/> for some of its followers, the members: minimise Cost'x - sum of w_k u_k, where u_k
/// is at most the cost of each reply of member k. Fixing a member to a reply makes u_k at least its cost, and so keeps the prices
/// where that reply is optimal.
/// </summary>
internal sealed class PriceProgram
{
    /// <param name="model">The model.</param>
    /// <param name="members">The followers.</param>
    /// <param name="cost">By price. It is zero for those that are left out.</param>
    /// <param name="prices">The prices that take part. The leader's rows that have others are left out.</param>
    public PriceProgram(PriceModel model, PricedFollower[] members, double[] cost, int[] prices)
    {
        (Model, Members, Cost, Prices) = (model, members, cost, prices);
        Places = Arrays.Filled(cost.Length, -1);
        Weights = Array.ConvertAll(members, member => member.Program.Weight);
        CostScale = Weights.Concat(cost.Select(Math.Abs)).Max() is > 0 and double largest ? largest : 1;
        List<PriceRow> rows = [];
        foreach (var (place, price) in prices.Index())
        {
            Places[price] = place;
            rows.Add(Bound(price, model.Lower[price], isLower: true));
            rows.Add(Bound(price, model.Upper[price], isLower: false));
        }

        rows.RemoveAll(row => double.IsInfinity(row.Function.Constant));
        rows.AddRange(model.Rows.Where(row => row.Prices.All(t => Places[t] >= 0)).Select(row => new PriceRow(row, PriceRow.OfLeader)));
        Rows = [.. rows];
    }

    public PriceModel Model { get; }

    public PricedFollower[] Members { get; }

    public double[] Weights { get; }

    public double[] Cost { get; }

    public int[] Prices { get; }

    /// <summary>By price: its place among <see cref="Prices"/>, or -1.</summary>
    public int[] Places { get; }

    /// <summary>The rows that have no member.</summary>
    public PriceRow[] Rows { get; }

    /// <summary>The size of a large multiplier.</summary>
    public double CostScale { get; }

    public static PriceRow Bound(int price, double bound, bool isLower) =>
        new(new(isLower ? -bound : bound, [price], [isLower ? 1 : -1]), PriceRow.OfBound);
}
