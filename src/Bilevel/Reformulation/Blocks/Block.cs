using Bilevel.Lp;

namespace Bilevel.Reformulation;

/// <summary>One connected component of the KKT matrix as a scaled linear program.</summary>
/// <param name="Program">The program with no choice made. Solvers work on copies.</param>
/// <param name="Quantities">For each of its variables, the quantity that it is.</param>
/// <param name="Units">For each of its variables: the quantity's value is this unit times the variable's.</param>
/// <param name="IsDual">Whether it holds only multipliers and no objective, so that its costs are free to steer.</param>
internal sealed record Block(LinearProgram Program, int[] Quantities, double[] Units, bool IsDual)
{
    // By variable: whether it is a side of a pair. Null unless the block holds multipliers.
    private bool[]? SidesAmongMultipliers { get; init; }

    /// <summary>A basis near the root's optimum, if the block is large. The first tree leaves it for the others.</summary>
    public bool[]? RootBasis { get; set; }

    /// <summary>
    /// Whether a point of it has to be solved exactly. A follower's multipliers must be exactly feasible, since that decides
    /// between near ties.
    /// </summary>
    public bool Doubts(Vertex vertex) =>
        vertex.IsInDoubt() || (SidesAmongMultipliers is bool[] isSide && !vertex.IsSurelyFeasible(isSide));

    /// <summary>Multipliers of the program's rows as multipliers of their quantities, times a factor.</summary>
    public Multiplier[] Unscale(Multiplier[] multipliers, double factor) => Array.ConvertAll(
        multipliers, y => new Multiplier(Quantities[Program.Columns + y.Row], factor * y.Value / Units[Program.Columns + y.Row]));

    /// <summary>
    /// Splits quantities into blocks. A row without bounds restricts nothing and is left out, unless it is needed, as any side of
    /// a pair is.
    /// </summary>
    public static Block[] Split(List<Quantity> quantities, AffineForm objective, Predicate<int> isNeeded, Deadline deadline)
    {
        bool IsKept(int index) => quantities[index].Terms is null || !quantities[index].IsFree || isNeeded(index);

        var sets = new DisjointSets(quantities.Count);

        for (int index = 0; index < quantities.Count; index++)
        {
            deadline.ThrowIfPassed();
            foreach (Entry entry in IsKept(index) ? quantities[index].Terms ?? [] : [])
            {
                sets.Join(entry.Column, index);
            }
        }

        // Columns come before rows in each component.
        List<List<int>> components = [];
        var byRoot = new List<int>?[quantities.Count];
        foreach (bool wantsRows in (ReadOnlySpan<bool>)[false, true])
        {
            for (int index = 0; index < quantities.Count; index++)
            {
                if (quantities[index].Terms is not null == wantsRows && IsKept(index))
                {
                    ref List<int>? members = ref byRoot[sets.Find(index)];
                    if (members is null)
                    {
                        components.Add(members = []);
                    }

                    members.Add(index);
                }
            }
        }

        Real[] costs = CostsOf(objective, quantities.Count);
        int[] places = new int[quantities.Count];
        return [.. components.ConvertAll(members =>
        {
            LinearProgram program = Assemble(members, quantities, costs, places, deadline);
            bool isDual = members.TrueForAll(member => quantities[member].IsDual && costs[member].Value == 0);
            return new Block(program, [.. members], Scaling.Apply(program, deadline), isDual)
            {
                SidesAmongMultipliers =
                    members.Exists(member => quantities[member].IsDual) ? [.. members.Select(member => isNeeded(member))] : null,
            };
        })];
    }

    /// <summary>Whether the quantities' bounds cannot all be met. A near tie among multipliers is decided exactly.</summary>
    public static bool HaveNoPoint(List<Quantity> quantities, Limits limits) =>
        Array.Exists(Split(quantities, new(0, []), _ => false, limits.Deadline), block =>
        {
            using var lp = new CheckedLp(block.Program, limits);
            return lp.Decide(needsBound: false) == LpStatus.Infeasible
                || (block.Doubts(new Vertex(block.Program, lp)) && lp.SolveExactly(needsBound: false) == LpStatus.Infeasible);
        });

    /// <summary>All quantities as one program in their own units, with the quantity of each of its variables.</summary>
    public static (LinearProgram Program, int[] Quantities) Unsplit(
        List<Quantity> quantities, AffineForm objective, Deadline deadline)
    {
        List<int> members = [.. Enumerable.Range(0, quantities.Count).OrderBy(index => quantities[index].Terms is not null)];
        Real[] costs = CostsOf(objective, quantities.Count);
        return (Assemble(members, quantities, costs, new int[quantities.Count], deadline), [.. members]);
    }

    private static Real[] CostsOf(AffineForm objective, int count)
    {
        Real[] costs = new Real[count];
        foreach (Entry entry in objective.Entries)
        {
            costs[entry.Column] = entry.Coefficient;
        }

        return costs;
    }

    private static LinearProgram Assemble(
        List<int> members, List<Quantity> quantities, Real[] costs, int[] places, Deadline deadline)
    {
        var matrix = new SparseRows(members.Sum(member => quantities[member].Terms?.Length ?? 0));
        var exact = new ExactData();
        int columns = 0;
        foreach (int member in members)
        {
            deadline.ThrowIfPassed();
            if (quantities[member].Terms is not Entry[] terms)
            {
                places[member] = columns++;
                continue;
            }

            foreach (Entry entry in terms)
            {
                exact.NoteEntry(matrix.Entries, entry.Coefficient);
                matrix.Add(places[entry.Column], entry.Value);
            }

            matrix.EndRow();
        }

        var program = new LinearProgram(matrix.Build(columns)) { Exact = exact };
        for (int variable = 0; variable < members.Count; variable++)
        {
            Quantity quantity = quantities[members[variable]];
            (program.Lower[variable], program.Upper[variable]) = (quantity.Lower, quantity.Upper);
            program.Cost[variable] = costs[members[variable]].Value;
            exact.NoteVariable(variable, quantity.ExactLower, quantity.ExactUpper, costs[members[variable]]);
        }

        return program;
    }
}
