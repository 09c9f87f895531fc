using System.Globalization;
using System.Text.RegularExpressions;

namespace Bilevel.Tests.Methods.Classic;

/// <summary>
/// The paper prints its optimality cut as sum(Omega) u + sum(Omega') u &lt;= |Omega| + |Omega'| - 1 while no v switches it off.
/// The second sum must be over 1 - u.
/// </summary>
public partial class PrintedCutTests
{
    [Fact]
    public void Printed_cut_keeps_the_current_choice_where_the_corrected_one_excludes_it()
    {
        OptimalityCut[] cuts = [.. CutsOfEveryChoice("bard1", pairs: 6).Where(cut => cut.OmegaPrime.Length > 0)];

        Assert.NotEmpty(cuts);
        Assert.All(cuts, cut => Assert.False(cut.PrintedExcludes(cut.Choice)));
        Assert.All(cuts, cut => Assert.True(cut.CorrectedExcludes(cut.Choice)));
    }

    [Fact]
    public void Corrected_cut_excludes_no_better_choice_but_the_printed_one_does()
    {
        OptimalityCut[] cuts = CutsOfEveryChoice("bard1", pairs: 6);
        var pairs =
            (from cut in cuts from better in cuts where better.Value < cut.Value - 1e-6 select (cut, better.Choice)).ToList();

        Assert.DoesNotContain(pairs, pair => pair.cut.CorrectedExcludes(pair.Choice));
        Assert.Contains(pairs, pair => pair.cut.PrintedExcludes(pair.Choice));
    }

    private static OptimalityCut[] CutsOfEveryChoice(string name, int pairs)
    {
        Model model = Repository.Example(name);
        return
        [
            .. from number in Enumerable.Range(0, 1 << pairs)
               let choice = number.ToString($"B{pairs}", CultureInfo.InvariantCulture)
               let match = CutInTrace().Match(FirstLine(model, choice))
               where match.Success
               let value = double.Parse(match.Groups[1].Value, CultureInfo.InvariantCulture)
               select new OptimalityCut(choice, value, Set(match.Groups[2]), Set(match.Groups[3])),
        ];

        static int[] Set(Group group) => [.. group.Value.Split(',', StringSplitOptions.RemoveEmptyEntries).Select(int.Parse)];
    }

    private static string FirstLine(Model model, string choice)
    {
        List<string> trace = [];
        Solver.Solve(model, new() { Method = Method.Classic, Classic = new() { FirstChoice = choice, OnTrace = trace.Add } });
        return trace[0];
    }

    [GeneratedRegex(@"V=(\S+) Omega=\{(.*?)\} Omega'=\{(.*?)\}")]
    private static partial Regex CutInTrace();

    private sealed record OptimalityCut(string Choice, double Value, int[] Omega, int[] OmegaPrime)
    {
        private int Limit => Omega.Length + OmegaPrime.Length - 1;

        public bool PrintedExcludes(string u) => Omega.Sum(i => u[i - 1] - '0') + OmegaPrime.Sum(i => u[i - 1] - '0') > Limit;

        public bool CorrectedExcludes(string u) =>
            Omega.Sum(i => u[i - 1] - '0') + OmegaPrime.Sum(i => 1 - (u[i - 1] - '0')) > Limit;
    }
}
