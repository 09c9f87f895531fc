using OxyPlot;

namespace Bilevel.Reports;

/// <summary>Heat maps as tables, so that keys stay text and each cell tells its value when it is pointed at.</summary>
internal sealed class HeatMap
{
    private const int MostRows = 150, MostColumns = 200, MostCellsInAll = 60_000, MostColumnsWithNumbers = 12, MostLabels = 12;

    private int cells;

    public Html Of(Pivot pivot, Series[] all)
    {
        var (rows, columns) = (all.Take(MostRows).ToArray(), Math.Min(pivot.Axis.Length, MostColumns));
        if ((cells += rows.Length * columns) > MostCellsInAll)
        {
            return Page.Note("The page has no room for this heat map. The values are listed below.");
        }

        double[] values = [.. all.SelectMany(series => series.Values).OfType<double>()];
        var (least, most) = (values.Min(), values.Max());

        // Prices seldom come near zero, so the palest colour is the value nearest to it.
        double pale = Math.Clamp(0, least, most), reach = Math.Max(most - pale, pale - least);
        bool hasNumbers = columns <= MostColumnsWithNumbers;
        int span = hasNumbers
            ? 1
            : (int)Math.Ceiling((double)columns / (pivot.Axis.Max(key => key.Length) > 5 ? MostLabels / 3 : MostLabels));
        IEnumerable<Html> labels =
            pivot.Axis.Take(columns).Chunk(span).Select(keys => Html.Of($"<th colspan=\"{keys.Length}\">{keys[0]}</th>"));
        bool isWhole = rows.Length == all.Length && columns == pivot.Axis.Length;
        return Html.Of($"""
            <div class="table"><table class="heat{(hasNumbers ? " numbers" : "")}">
            <thead><tr><th>{string.Join(", ", pivot.Others)} \ {pivot.AxisName}</th>{Html.Join(labels)}</tr></thead>
            <tbody>{Html.Join(rows.Select(Row))}</tbody>
            </table></div>
            <p class="note key">{Swatch(least)} {least} to {Swatch(most)} {most}.
            {(isWhole ? "" : $"These are {rows.Length} of {all.Length} rows and {columns} of {pivot.Axis.Length} columns.")}</p>
            """);

        Html Row(Series series) =>
            Html.Of($"<tr><td>{series.Label}</td>{Html.Join(series.Values.Take(columns).Select(Cell))}</tr>\n");

        Html Cell(double? value, int place)
        {
            string shown = hasNumbers && value is not null ? Words.Short(value.Value) : "";
            return value is double number
                ? Html.Of($"<td style=\"background:{Colour(number)}\" title=\"{pivot.Axis[place]}: {number}\">{shown}</td>")
                : Html.Of($"<td></td>");
        }

        Html Swatch(double value) => Html.Of($"<i style=\"background:{Colour(value)}\"></i>");

        string Colour(double value)
        {
            double depth = 0.06 + (0.64 * (reach > 0 ? Math.Abs(value - pale) / reach : 0));
            OxyColor colour = OxyColor.Interpolate(OxyColors.White, value < 0 ? Chart.Orange : Chart.Blue, depth);
            return $"#{Convert.ToHexString([colour.R, colour.G, colour.B])}";
        }
    }
}
