using System.Text.RegularExpressions;
using NetArchTest.Rules;

namespace Bilevel.Tests;

/// <summary>
/// Holds the library's dependencies to one direction. A type's place is the folder of its source file, since public types are
/// in the namespace Bilevel wherever they lie.
/// </summary>
public class ArchitectureTests
{
    private const string Checker = "Proofs/Checking";

    // Each may use only those before it.
    private static readonly string[] Places =
    [
        "Numerics", "Modeling", "Formats", "Lp", "Reformulation", "Verification", "Search", "Methods", "Proofs", "Distributed",
        "Api",
    ];

    private static readonly Source[] Sources =
        [.. Directory.GetFiles(Repository.PathOf("src/Bilevel"), "*.cs", SearchOption.AllDirectories).Select(Source.Read)];

    public static TheoryData<string> EachPlace => [.. Places];

    [Theory]
    [MemberData(nameof(EachPlace))]
    public void A_place_uses_only_those_before_it(string place) =>
        AssertNone(Violations(place, Places[..(Array.IndexOf(Places, place) + 1)]));

    [Fact]
    public void The_checker_uses_only_the_model_and_numbers() => AssertNone(Violations(Checker, "Numerics", "Modeling", Checker));

    [Fact]
    public void A_forbidden_use_is_found()
    {
        string[] found = Violations("Api", "Numerics", "Modeling", "Api");

        // A public type, which only its folder places, and an import.
        Assert.Contains(found, fault => fault.StartsWith("Api/Results/Result.cs: ", StringComparison.Ordinal));
        Assert.Contains("Api/Results/ResultJson.cs imports Bilevel.Formats", found);
    }

    [Fact]
    public void Every_file_and_type_has_a_place()
    {
        AssertNone(Sources.Where(source => !Places.Any(source.IsIn)).Select(source => source.Path));
        AssertNone(typeof(Model).Assembly.GetTypes()
            .Where(type => !type.IsNested && type.Namespace?.Split('.')[0] == "Bilevel")
            .Select(type => OuterName(type.FullName))
            .Except(Sources.SelectMany(source => source.Types)));
    }

    private static string[] Violations(string folder, params string[] allowed)
    {
        Source[] users = [.. Sources.Where(source => source.IsIn(folder))];
        string[] forbidden = [.. Sources.Where(source => !allowed.Any(source.IsIn)).SelectMany(source => source.Types)];
        var uses =
            from type in Types.InAssembly(typeof(Model).Assembly)
                .That().MeetCustomRule(type => FileOf(type.FullName) is not null)
                .ShouldNot().HaveDependencyOnAny(forbidden)
                .GetResult().FailingTypes
            select $"{FileOf(type.FullName)}: {type.Explanation}";

        // A constant leaves no trace in compiled code, but its namespace must be imported.
        var imports =
            from user in users
            from imported in user.Imports
            let place = imported["Bilevel.".Length..].Replace('.', '/') + "/"
            where !allowed.Any(other => place.StartsWith(other + "/", StringComparison.Ordinal))
            select $"{user.Path} imports {imported}";
        return [.. uses.Distinct(), .. imports];

        string? FileOf(string type) => users.FirstOrDefault(user => user.Types.Contains(OuterName(type)))?.Path;
    }

    private static string OuterName(string type) => type.Split('`', '/', '+')[0];

    private static void AssertNone(IEnumerable<string> faults) => Assert.True(!faults.Any(), string.Join('\n', faults));

    /// <summary>A file's path within the library, the full names of its outer types, and what it imports of ours.</summary>
    private sealed record Source(string Path, string[] Types, string[] Imports)
    {
        private const string Declaration =
            @"^(?:public|internal)[a-z ]* (?:class|struct|record|enum|interface|delegate \S+) (?!class |struct )(\w+)";

        public static Source Read(string file)
        {
            string text = File.ReadAllText(file);
            return new(
                System.IO.Path.GetRelativePath(Repository.PathOf("src/Bilevel"), file).Replace('\\', '/'),
                [.. from space in Find(@"^namespace (.+);") from name in Find(Declaration) select $"{space}.{name}"],
                [.. Find(@"^using (?:static )?(Bilevel\..+);")]);

            IEnumerable<string> Find(string pattern) =>
                Regex.Matches(text, pattern, RegexOptions.Multiline).Select(match => match.Groups[1].Value);
        }

        public bool IsIn(string folder) => Path.StartsWith(folder + "/", StringComparison.Ordinal);
    }
}
