namespace Bilevel.Formats;

/// <summary>
/// Finds the members of a loop that may meet its conditions without trying them all, as a database does a join. Without it,
/// <c>sum(flow[l] for l in lines if lines.to[l] = n)</c> would take lines times buses.
/// <para>
/// An expression is <i>own</i> if it depends on this loop's indices alone, and <i>outer</i> if on none of them. Members that fail
/// an own condition are left out. The rest are filed once under their own sides of the first of these that there is, and looked
/// up by the outer sides: equations; one equation of several joined by <c>or</c>; a tuple in a set; bounds on the index.
/// </para>
/// </summary>
internal sealed class Shortlist(Evaluator evaluator, Loop loop, HashSet<string> others)
{
    private Func<List<int>>? find;
    private bool hasFailed;

    private IndexSet Set => loop.FixedSet!;

    /// <summary>Positions in order; null if all must be tried, as when a condition relies on another to guard it.</summary>
    public List<int>? Find()
    {
        int bound = evaluator.Scope.Count;
        try
        {
            return hasFailed ? null : (find ??= Prepare())();
        }
        catch (ModelException)
        {
            (evaluator.Scope.Count, hasFailed) = (bound, true);
            return null;
        }
    }

    private bool IsOwn(SyntaxNode node) => node.Mentions(loop.Names) && !node.Mentions(others);

    private bool IsOuter(SyntaxNode node) => !node.Mentions(loop.Names);

    private (SyntaxNode Own, SyntaxNode Outer)? Sides(SyntaxNode test) => test switch
    {
        Operation { Kind: Operator.Equal, Operands: [var a, var b] } when IsOwn(a) && IsOuter(b) => (a, b),
        Operation { Kind: Operator.Equal, Operands: [var a, var b] } when IsOwn(b) && IsOuter(a) => (b, a),
        _ => null,
    };

    private Func<List<int>> Prepare()
    {
        List<SyntaxNode> tests = loop.Tests.FindAll(test => !IsOwn(test));
        (SyntaxNode Own, SyntaxNode Outer)[] equations = [.. tests.Select(Sides).OfType<(SyntaxNode, SyntaxNode)>()];
        if (equations.Length > 0)
        {
            SyntaxNode[] own = [.. equations.Select(sides => sides.Own)], outer = [.. equations.Select(sides => sides.Outer)];
            Dictionary<Key, List<int>> filed = File(() => [evaluator.KeyOf(own)]);
            return () => filed.GetValueOrDefault(evaluator.KeyOf(outer)) ?? [];
        }

        return tests.Select(test => ByAlternatives(test) ?? ByMembership(test)).FirstOrDefault(found => found is not null)
            ?? ByBounds(tests);
    }

    private Func<List<int>>? ByAlternatives(SyntaxNode test)
    {
        if (test is not Operation { Kind: Operator.Or } any || !Array.TrueForAll(any.Operands, one => Sides(one) is not null))
        {
            return null;
        }

        var sides = Array.ConvertAll(any.Operands, one => Sides(one)!.Value);
        Dictionary<Key, List<int>> filed = File(() => sides.Select(one => evaluator.KeyOf([one.Own])));
        return () => [.. sides.SelectMany(one => filed.GetValueOrDefault(evaluator.KeyOf([one.Outer])) ?? []).Distinct().Order()];
    }

    private Func<List<int>>? ByMembership(SyntaxNode test)
    {
        if (test is not Operation { Kind: Operator.In, Operands: [var tuple, var node] }
            || node.Mentions([.. others, .. loop.Names])
            || Operation.PartsOf(tuple) is var parts && !Array.TrueForAll(parts, part => IsOwn(part) || IsOuter(part)))
        {
            return null;
        }

        IndexSet set = evaluator.SetOf(node, parts.Length);
        var (own, outer) = (Array.FindAll(parts, IsOwn), Array.FindAll(parts, IsOuter));
        int mask = parts.Select((part, place) => IsOwn(part) ? 1 << place : 0).Sum();
        Dictionary<Key, List<int>> filed =
            File(() => set.Slice(mask, evaluator.KeyOf(own)).Select(position => IndexSet.Select(set[position], ~mask)));
        return () => filed.GetValueOrDefault(evaluator.KeyOf(outer)) ?? [];
    }

    private Func<List<int>> ByBounds(List<SyntaxNode> tests)
    {
        List<int> all = File(() => [new([])]).GetValueOrDefault(new([])) ?? [];
        List<(SyntaxNode Limit, bool IsUpper)> bounds = [];
        foreach (SyntaxNode test in Set.Headings.Length == 1 ? tests : [])
        {
            if (test is Operation { Kind: Operator.Less or Operator.AtMost or Operator.AtLeast or Operator.Greater } comparison
                && Array.FindIndex(
                    comparison.Operands, side => side is Reference { IsBare: true } && IsOwn(side)) is >= 0 and int own
                && IsOuter(comparison.Operands[1 - own]))
            {
                bounds.Add((comparison.Operands[1 - own], (comparison.Kind <= Operator.AtMost) == (own == 0)));
            }
        }

        if (bounds.Count == 0 || all.Exists(position => Set[position].Parts[0].Text is not null))
        {
            return () => all;
        }

        int[] sorted = [.. all.OrderBy(ValueAt)];
        double[] values = Array.ConvertAll(sorted, ValueAt);
        return () =>
        {
            var (from, to) = (0, values.Length);
            foreach (var (limit, isUpper) in bounds)
            {
                // The member next to the limit stays in, whichever way the comparison takes it.
                int place = Array.BinarySearch(values, evaluator.NumberOf(limit).Value);
                place = place < 0 ? ~place : place;
                (from, to) = isUpper
                    ? (from, Math.Min(to, Last(values, place, 1) + 1))
                    : (Math.Max(from, Last(values, place, -1)), to);
            }

            return from < to ? [.. sorted[from..to].Order()] : [];
        };

        double ValueAt(int position) => Set[position].Parts[0].Number.Value;
    }

    // The end of a run of equal doubles, which may stand for different long decimals.
    private static int Last(double[] values, int place, int step)
    {
        while (place < values.Length && (uint)(place + step) < values.Length && values[place + step] == values[place])
        {
            place += step;
        }

        return place;
    }

    // Files each member that passes the own conditions under its keys.
    private Dictionary<Key, List<int>> File(Func<IEnumerable<Key>> keys)
    {
        Dictionary<Key, List<int>> filed = [];
        List<SyntaxNode> own = loop.Tests.FindAll(IsOwn);
        for (int position = 0, outer = evaluator.Scope.Count; position < Set.Count; position++, evaluator.Scope.Count = outer)
        {
            evaluator.Loops.Size.Step(loop.Binding.Set.Place);
            loop.Bind(evaluator.Scope, Set, position);
            foreach (Key key in own.TrueForAll(evaluator.Holds) ? keys() : [])
            {
                (filed.GetValueOrDefault(key) ?? (filed[key] = [])).Add(position);
            }
        }

        return filed;
    }
}
