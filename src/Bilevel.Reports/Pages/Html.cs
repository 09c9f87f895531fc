using System.Globalization;
using System.Net;
using System.Runtime.CompilerServices;
using System.Text;
using Bilevel.Formats;

namespace Bilevel.Reports;

/// <summary>
/// Markup. In <c>Html.Of($"...")</c> only the literal parts and other <see cref="Html"/> are markup; all else is text.
/// </summary>
internal sealed class Html
{
    private readonly string markup;

    private Html(string markup) => this.markup = markup;

    public static Html Empty { get; } = new("");

    public static Html Of(Builder builder) => new(builder.Markup.ToString());

    /// <summary>Markup that holds nothing from a user.</summary>
    public static Html Trusted(string markup) => new(markup);

    public static Html Join(IEnumerable<Html> parts) => new(string.Concat(parts));

    public override string ToString() => markup;

    [InterpolatedStringHandler]
    internal readonly struct Builder(int literalLength, int formattedCount)
    {
        public StringBuilder Markup { get; } = new(literalLength + (16 * formattedCount));

        public void AppendLiteral(string markup) => Markup.Append(markup);

        public void AppendFormatted(object? value) => Markup.Append(value switch
        {
            Html html => html.markup,
            double number => Words.Of(number),
            _ => WebUtility.HtmlEncode(Characters.Harmless(Convert.ToString(value, CultureInfo.InvariantCulture) ?? "")),
        });
    }
}
