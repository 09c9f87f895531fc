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
        // The premises and what the cuts imply, each with the place of the fact before it on the same subject.
        List<(Premise Premise, Step? Cut, int Previous)> facts = [];
        Dictionary<long, int> latest = [];
        Array.ForEach(premises, premise => Learn(premise, cut: null));
        Step last = earlier.First(IsViolated);
        bool[] isNeeded = new bool[facts.Count];
        Need(last, exceptSubject: -1);
        for (int place = facts.Count - 1; place >= premises.Length; place--)
        {
            if (isNeeded[place])
            {
                Need(facts[place].Cut!, facts[place].Premise.Negation.Subject);
            }
        }

        IEnumerable<Step> used = facts.Where((_, place) => isNeeded[place]).Select(fact => fact.Cut).OfType<Step>();
        return new(premises.Where((_, place) => isNeeded[place]), new Chaining([.. used, last]));

        void Learn(Premise premise, Step? cut)
        {
            facts.Add((premise, cut, latest.GetValueOrDefault(premise.Subject, -1)));
            latest[premise.Subject] = facts.Count - 1;
        }

        void Need(Step cut, long exceptSubject)
        {
            foreach (Premise premise in cut.Premises)
            {
                if (premise.Subject != exceptSubject && !CutRules.AlwaysHolds(conditions, premise))
                {
                    isNeeded[Support(premise)] = true;
                }
            }
        }

        // Otherwise the cut makes its one open premise false.
        bool IsViolated(Step cut)
        {
            foreach (Premise premise in cut.Premises)
            {
                if (Support(premise) < 0 && !CutRules.AlwaysHolds(conditions, premise))
                {
                    Learn(premise.Negation, cut);
                    return false;
                }
            }

            return true;
        }

        // The place of the first fact that implies a premise, or -1.
        int Support(Premise premise)
        {
            int first = -1;
            for (int place = latest.GetValueOrDefault(premise.Subject, -1); place >= 0; place = facts[place].Previous)
            {
                first = facts[place].Premise.Least >= premise.Least ? place : first;
            }

            return first;
        }
    }
}
