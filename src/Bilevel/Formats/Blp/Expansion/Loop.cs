namespace Bilevel.Formats;

/// <summary>One loop of a domain.</summary>
/// <param name="binding">As it was written.</param>
/// <param name="fixedSet">Its set, unless that depends on an index.</param>
/// <param name="names">By place in the pattern: the index that it binds, or null where the place has a value already.</param>
internal sealed class Loop(Binding binding, IndexSet? fixedSet, string?[] names)
{
    public Binding Binding => binding;

    public IndexSet? FixedSet => fixedSet;

    public HashSet<string> Names { get; } = [.. names.OfType<string>()];

    /// <summary>The places with a value, as bits. In <c>(s, t) in rain</c> with s bound, only t runs.</summary>
    public int GivenMask { get; } = names.Select((name, place) => name is null ? 1 << place : 0).Sum();

    public SyntaxNode[] Given { get; } = [.. binding.Pattern.Where((_, place) => names[place] is null)];

    /// <summary>The conditions that can first be tested here.</summary>
    public List<SyntaxNode> Tests { get; } = [];

    public Shortlist? Shortlist { get; set; }

    public void Bind(Scope scope, IndexSet set, int position)
    {
        for (int place = 0; place < names.Length; place++)
        {
            if (names[place] is string name)
            {
                scope.Bind(new(name, set[position].Parts[place], set.Headings[place] ?? name));
            }
        }
    }

    /// <summary>
    /// False if a test fails. One that cannot be worked out may have a guard further in, and is not tried again.
    /// </summary>
    public bool MayPass(Evaluator evaluator)
    {
        for (int k = 0, bound = evaluator.Scope.Count; k < Tests.Count; k++)
        {
            try
            {
                if (!evaluator.Holds(Tests[k]))
                {
                    return false;
                }
            }
            catch (ModelException)
            {
                evaluator.Scope.Count = bound;
                Tests.RemoveAt(k--);
            }
        }

        return true;
    }
}
