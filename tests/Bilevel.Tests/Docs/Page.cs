using System.Text.RegularExpressions;

namespace Bilevel.Tests.Docs;

/// <summary>A page of the manual.</summary>
internal static class Page
{
    /// <summary>The fenced blocks, by language.</summary>
    public static ILookup<string, string> Blocks(string page) => Regex
        .Matches(File.ReadAllText(Repository.PathOf(page)), @"(?ms)^```(\w*)\n(.*?)^```")
        .ToLookup(match => match.Groups[1].Value, match => match.Groups[2].Value);
}
