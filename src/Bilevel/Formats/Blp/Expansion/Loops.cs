namespace Bilevel.Formats;

/// <summary>
/// Runs the nested loops of a domain. A condition is tested in the outermost loop at which its indices have values, and a
/// <see cref="Shortlist"/> spares a loop most members that would fail it. Both only ever skip what fails a condition; what is
/// left is tested as written, so that <c>t &gt; 1 and cost[t - 1] &gt; 0</c> never asks for <c>cost[0]</c>.
/// </summary>
internal sealed class Loops(Evaluator evaluator, Definitions definitions)
{
    private readonly Scope scope = evaluator.Scope;
    private readonly Dictionary<Domain, Loop[]> plans = [];

    // Null for a set that depends on an index.
    private readonly Dictionary<SyntaxNode, IndexSet?> fixedSets = [];

    public ExpansionSize Size { get; } = new(evaluator.Scope);

    /// <summary>How often, at least, the expansion comes to where it is now.</summary>
    public double Repeats { get; set; } = 1;

    /// <summary>Lets go of what was worked out for the last statement.</summary>
    public void Forget()
    {
        plans.Clear();
        fixedSets.Clear();
    }

    /// <summary>As <see cref="Evaluator.SetOf"/>, but only once for a set that depends on no index.</summary>
    public IndexSet SetOf(SyntaxNode node, int? places)
    {
        if (!fixedSets.TryGetValue(node, out IndexSet? set))
        {
            set = fixedSets[node] = node.Mentions(NamesInScope()) ? null : evaluator.SetOf(node, places);
        }

        return set ?? evaluator.SetOf(node, places);
    }

    /// <summary>The number of members where that takes no counting, or else 0.</summary>
    public double KnownCount(Domain domain) => domain.Conditions.Length > 0
        ? 0
        : PlanOf(domain).Aggregate(1.0, (count, loop) => count * (loop.GivenMask == 0 ? loop.FixedSet?.Count ?? 0 : 0));

    /// <summary>As <see cref="Each"/>, but first makes sure that so many variables, rows or params are allowed.</summary>
    public void Declare(DeclaredName declared, Action body)
    {
        if (declared.Domain is Domain domain)
        {
            double count = KnownCount(domain);
            if (count == 0)
            {
                Each(domain, () => Size.CheckItems(++count, declared.Name));
            }

            Size.AddItems(count, declared.Name);
        }

        Each(declared.Domain, body);
    }

    /// <summary>Runs the body for each member with its indices bound; without a domain, once.</summary>
    public void Each(Domain? domain, Action body)
    {
        double before = Repeats;
        Repeats = domain is null ? before : Math.Max(1, before * KnownCount(domain));
        Descend(domain is null ? [] : PlanOf(domain), domain?.Conditions ?? [], body);
        Repeats = before;
    }

    private HashSet<string> NamesInScope() => [.. scope.Snapshot().Select(index => index.Name)];

    private void Descend(ReadOnlySpan<Loop> loops, SyntaxNode[] conditions, Action body)
    {
        if (loops is not [Loop loop, .. var inner])
        {
            if (conditions.Length == 0 || Array.TrueForAll(conditions, evaluator.Holds))
            {
                body();
            }

            return;
        }

        IndexSet set = loop.FixedSet ?? evaluator.SetOf(loop.Binding.Set, loop.Binding.Pattern.Length);
        List<int>? listed = loop.GivenMask != 0 ? set.Slice(loop.GivenMask, evaluator.KeyOf(loop.Given)) : loop.Shortlist?.Find();
        for (int k = 0, outer = scope.Count; k < (listed?.Count ?? set.Count); k++, scope.Count = outer)
        {
            Size.Step(loop.Binding.Set.Place);
            loop.Bind(scope, set, listed?[k] ?? k);
            if (inner.IsEmpty || loop.MayPass(evaluator))
            {
                Descend(inner, conditions, body);
            }
        }
    }

    private Loop[] PlanOf(Domain domain)
    {
        if (plans.TryGetValue(domain, out Loop[]? plan))
        {
            return plan;
        }

        HashSet<string> known = NamesInScope();
        plan = Array.ConvertAll(domain.Bindings, binding => Plan(binding, known));
        foreach (var (depth, loop) in plan.Index())
        {
            HashSet<string> later = [.. plan.Skip(depth + 1).SelectMany(inner => inner.Names)];
            loop.Tests.AddRange(
                domain.Conditions.Where(test => !test.Mentions(later) && (depth == 0 || test.Mentions(loop.Names))));
            loop.Shortlist = loop is { FixedSet: not null, GivenMask: 0, Tests.Count: > 0 }
                ? new(evaluator, loop, others: [.. known.Except(loop.Names)])
                : null;
        }

        return plans[domain] = plan;
    }

    // Adds the names that the binding brings in to the known ones.
    private Loop Plan(Binding binding, HashSet<string> known)
    {
        IndexSet? set = binding.Set.Mentions(known) ? null : evaluator.SetOf(binding.Set, binding.Pattern.Length);
        string?[] names = Array.ConvertAll(binding.Pattern, part =>
            part is Reference { IsBare: true, Name: var name } && !definitions.Params.ContainsKey(name) && known.Add(name)
                ? name
                : null);
        foreach (var (name, part) in names.Zip(binding.Pattern))
        {
            if (name is null ? names.Length == 1 : evaluator.Variables.IndexOf(name) >= 0)
            {
                throw scope.Error(
                    part.Place, "This name is in use, so it cannot be a new index.", "Call the index something else.");
            }
        }

        return new(binding, set, names);
    }
}
