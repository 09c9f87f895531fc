using Bilevel.Lp;

namespace Bilevel.Methods;

/// <summary>The columns of one item in <see cref="KnapsackRows"/>.</summary>
/// <param name="Saving">g, what it costs less than the marginal item.</param>
/// <param name="Surcharge">What it costs more, which is g + a - m.</param>
/// <param name="Full">F.</param>
/// <param name="Used">G.</param>
internal sealed record ItemColumns(int Saving, AffineFunction Surcharge, int Full, int Used);

/// <summary>
/// Two items of a follower, the first of which costs more than the second by the slope times what a spread is above a knot. Its
/// cuts tie the follower's value to its loss.
/// <para>
/// If the first is used, the second's saving is at least that difference. If the second is not full, the first's surcharge is.
/// So for any r, each is at least the difference cut off at r, less r times the chance that its condition fails.
/// </para>
/// </summary>
internal sealed record ItemOrder(ItemColumns Dearer, ItemColumns Cheaper, SpreadView View, double Slope, int Knot)
{
    /// <summary>Adds the cuts that the point, which the view has read, violates by more than so much.</summary>
    public void AddCuts(double[] point, double least, List<AffineFunction> cuts)
    {
        if (Slope * View.Excesses[Knot] > least)
        {
            Add(new(0, [Cheaper.Saving], [1]), fails: new(1, [Dearer.Used], [-1]));
            Add(Dearer.Surcharge, fails: new(0, [Cheaper.Full], [1]));
        }

        void Add(AffineFunction gain, AffineFunction fails)
        {
            int end = View.Quantile(Knot, fails.At(point));
            double reach = Slope * (View.Knots[end] - View.Knots[Knot]);
            if ((Slope * (View.Excesses[Knot] - View.Excesses[end])) - (reach * fails.At(point)) - gain.At(point) > least)
            {
                cuts.Add(AffineFunction.Sum(
                    -Slope * View.Blur, (Slope, View.Excess(Knot)), (-Slope, View.Excess(end)), (-reach, fails), (-1, gain)));
            }
        }
    }
}
