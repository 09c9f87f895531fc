using System.Runtime.InteropServices;
using static Bilevel.Native.Boundary;

namespace Bilevel.Native;

/// <summary>The functions that add to a model.</summary>
internal static unsafe class ModelBuilding
{
    private const int One = -1;

    [UnmanagedCallersOnly(EntryPoint = "bilevel_add_follower")]
    internal static Code AddFollower(nint model, byte* name, int* level) => Change(model, own =>
    {
        own.AddFollower(Text(name));
        SetIfWanted(level, own.Followers.Count);
    });

    [UnmanagedCallersOnly(EntryPoint = "bilevel_add_variables")]
    internal static Code AddVariables(
        nint model, int level, int count, nint* names, double* lower, double* upper, int* isInteger, int* first) =>
        Change(model, own =>
        {
            Level owner = LevelOf(own, level);
            SetIfWanted(first, own.Variables.Count);
            AddEach(count, k =>
            {
                var (name, least, most) = (NameAt(names, k), Array(lower, count)[k], Array(upper, count)[k]);
                _ = isInteger is not null && isInteger[k] != 0
                    ? owner.AddInteger(name, least, most)
                    : owner.AddVariable(name, least, most);
            });
        });

    [UnmanagedCallersOnly(EntryPoint = "bilevel_add_rows")]
    internal static Code AddRows(
        nint model, int level, int count, nint* names, double* lower, double* upper, int* starts,
        double* coefficients, int* factors, int* secondFactors, int* first) =>
        Change(model, own =>
        {
            Level owner = LevelOf(own, level);
            SetIfWanted(first, own.Rows.Count);
            AddEach(count, k =>
            {
                Expression sum = Array(starts, k + 2)[k..] is [>= 0 and int from, int to] && from <= to
                    ? Sum(own, from, to, coefficients, factors, secondFactors)
                    : throw new BadArgumentException("The starts must not be negative, and must not fall.");
                Constraint constraint = sum.Between(Array(lower, count)[k], Array(upper, count)[k]);
                _ = names is null ? owner.AddRow(constraint) : owner.AddRow(NameAt(names, k), constraint);
            });
        });

    [UnmanagedCallersOnly(EntryPoint = "bilevel_set_objective")]
    internal static Code SetObjective(
        nint model, int level, Sense sense, int terms, double* coefficients, int* factors, int* secondFactors) =>
        Change(model, own =>
        {
            Action<Expression> set = sense switch
            {
                Sense.Minimize => LevelOf(own, level).Minimize,
                Sense.Maximize => LevelOf(own, level).Maximize,
                _ => throw new BadArgumentException($"There is no sense {sense}."),
            };
            set(Sum(own, 0, terms, coefficients, factors, secondFactors));
        });

    private static Code Change(nint model, Action<Model> change) => Guard(() => Handles.Model(model).Change(change));

    private static void AddEach(int count, Action<int> add)
    {
        int added = count >= 0 ? 0 : throw new BadArgumentException("The count is negative.");
        try
        {
            for (; added < count; added++)
            {
                add(added);
            }
        }
        catch (ModelException fault) when (added > 0)
        {
            throw new ModelException(fault.Problem, $"{fault.Remedy} The {added} before it were added, and stay in the model.");
        }
    }

    private static string NameAt(nint* names, int index) => Text((byte*)Array(names, index + 1)[index], nameof(names));

    private static Level LevelOf(Model model, int level) =>
        level == 0 ? model.Leader : At(model.Followers, level - 1, $"level {level}");

    private static T At<T>(IReadOnlyList<T> all, int index, string what) =>
        (uint)index < all.Count ? all[index] : throw new BadArgumentException($"The model has no {what}.");

    private static Expression Sum(Model model, int from, int to, double* coefficients, int* factors, int* secondFactors)
    {
        ReadOnlySpan<double> weights = Array(coefficients, to)[from..];
        ReadOnlySpan<int> symbols = Array(factors, to)[from..];
        var terms = new Expression[weights.Length];
        for (int k = 0; k < terms.Length; k++)
        {
            int second = secondFactors is null ? One : secondFactors[from + k];
            terms[k] = second == One ? Factor(model, symbols[k]) : Factor(model, symbols[k]) * Factor(model, second);
        }

        return Expression.Dot(weights, terms);
    }

    private static Expression Factor(Model model, int factor) =>
        (uint)factor < model.Variables.Count ? model.Variables[factor]
        : factor == One ? (Expression)1
        : factor < One ? At(model.Rows, -2 - factor, $"row {-2 - factor}").Dual
        : throw new BadArgumentException($"The model has no variable {factor}.");
}
