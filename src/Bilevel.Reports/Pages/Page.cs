namespace Bilevel.Reports;

/// <summary>The frame and the parts of every page: one file, with nothing to fetch.</summary>
internal static class Page
{
    // The SHA-256 of filter.js. To compute it here would need OpenSSL, without which a native build ends its process.
    private const string FilterHash = "aAXYRkRy4vRPUaSV9AI7p+f/J/kLmpwxFxuEBauJZRk=";

    /// <param name="title">The heading.</param>
    /// <param name="body">What follows it.</param>
    /// <param name="hasLongLists">Whether it needs the script that filters them, which is all that may run in it.</param>
    public static string Of(string title, Html body, bool hasLongLists = false)
    {
        string script = hasLongLists ? Resource("filter.js") : "";
        string allowed = hasLongLists ? $"'sha256-{FilterHash}'" : "'none'";
        return Html.Of($"""
            <!DOCTYPE html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta http-equiv="Content-Security-Policy"
              content="default-src 'none'; style-src 'unsafe-inline'; script-src {allowed}">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <title>{title}</title>
            <style>{Html.Trusted(Resource("page.css"))}</style>
            </head>
            <body>
            <h1>{title}</h1>
            {body}
            <footer>Bilevel {typeof(Page).Assembly.GetName().Version?.ToString(3)}</footer>
            {Html.Trusted(hasLongLists ? $"<script>{script}</script>" : "")}
            </body>
            </html>

            """).ToString();
    }

    public static Html Table(string[] header, IEnumerable<Html> rows) => Html.Of($"""
        <div class="table"><table>
        <thead><tr>{Html.Join(header.Select(title => Html.Of($"<th>{title}</th>")))}</tr></thead>
        <tbody>
        {Html.Join(rows)}</tbody>
        </table></div>
        """);

    public static Html Row(params object?[] cells) =>
        Html.Of($"<tr>{Html.Join(cells.Select(cell => Html.Of($"<td>{cell}</td>")))}</tr>\n");

    public static Html Badge(string status) => Html.Of($"<span class=\"badge {status}\">{status}</span>");

    /// <summary>Large figures side by side; one without a value is left out.</summary>
    public static Html Figures(params (string Label, object? Value)[] figures) =>
        Html.Of($"<dl>{Html.Join(figures.Where(figure => figure.Value is not null).Select(Figure))}</dl>");

    public static Html Note(string text) => Html.Of($"<p class=\"note\">{text}</p>");

    // A browser hashes a script with its line ends made plain.
    private static string Resource(string name)
    {
        using var reader = new StreamReader(typeof(Page).Assembly.GetManifestResourceStream(name)!);
        return reader.ReadToEnd().ReplaceLineEndings("\n");
    }

    private static Html Figure((string Label, object? Value) figure) =>
        Html.Of($"<div><dt>{figure.Label}</dt><dd>{figure.Value}</dd></div>");
}
