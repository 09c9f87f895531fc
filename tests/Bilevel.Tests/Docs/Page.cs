using System.Text.RegularExpressions;

namespace Bilevel.Tests.Docs;

/// <summary>The fenced blocks of a page of the manual.</summary>
internal static class Page
{
    public static string[] Blocks(string page, string language) =>
    [
        .. Regex.Matches(File.ReadAllText(Repository.PathOf(page)), @"^```(\w*)\n(.*?)^```", RegexOptions.Multiline | RegexOptions.Singleline)
            .Where(match => match.Groups[1].Value == language).Select(match => match.Groups[2].Value),
    ];
}
