using Bilevel.Proofs.Checking;

namespace Bilevel.Proofs;

/// <summary>
/// A cut that is solved again often needs fewer premises than the search gave it. The chains that use it then need fewer
/// cuts and premises themselves, and so on up to the root.
/// </summary>
internal static class Trimming
{
    /// <summary>The steps that the root still needs, each after those that it rests on.</summary>
    public static List<Step> Apply(Step root, Conditions conditions, Deadline deadline)
    {
        foreach (Step step in root.InOrder())
        {
            deadline.ThrowIfPassed();
            if (step.Reason is Chaining chain)
            {
                step.Become(Shorten(step.Premises, chain.Earlier.Select(Source), conditions));
            }
        }

        return Source(root).InOrder();
    }

    // A chain of one cut only repeats it.
    private static Step Source(Step step) =>
        step.Reason is Chaining { Earlier: [Step only] } && only.Premises.Length == step.Premises.Length ? only : step;

    private static Step Shorten(Premise[] premises, IEnumerable<Step> earlier, Conditions conditions)
    {
        List<(Premise Premise, Step? Nogood)> known = [.. premises.Select(premise => (premise, (Step?)null))];
        Step last = earlier.First(IsViolated);
        HashSet<int> needed = [.. last.Premises.Select(Support)];
        for (int place = known.Count - 1; place >= premises.Length; place--)
        {
            var (implied, cut) = known[place];
            needed.UnionWith(needed.Contains(place) ? cut!.Premises.Except([implied.Negation]).Select(Support) : []);
        }

        var kept = known.Where((_, place) => needed.Contains(place)).ToLookup(fact => fact.Nogood is null);
        return new(kept[true].Select(fact => fact.Premise), new Chaining([.. kept[false].Select(fact => fact.Nogood!), last]));

        // Otherwise the cut makes its one open premise false.
        bool IsViolated(Step cut)
        {
            int open = Array.FindIndex(cut.Premises, premise => Support(premise) == known.Count);
            if (open >= 0)
            {
                known.Add((cut.Premises[open].Negation, cut));
            }

            return open < 0;
        }

        // The place of the first fact that implies a premise: -1 if it takes none, and the end if there is none.
        int Support(Premise premise) =>
            CutRules.AlwaysHolds(conditions, premise) ? -1
            : known.FindIndex(fact => fact.Premise.Subject == premise.Subject && fact.Premise.Least >= premise.Least) switch
            {
                < 0 => known.Count,
                int place => place,
            };
    }
}
