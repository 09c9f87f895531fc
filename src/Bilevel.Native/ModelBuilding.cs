using System.Runtime.InteropServices;
using static Bilevel.Native.Boundary;

namespace Bilevel.Native;

/// <summary>The functions that add to a model.</summary>
internal static unsafe class ModelBuilding
{
    private const int One = -1;

    [UnmanagedCallersOnly(EntryPoint = "bilevel_add_follower")]
    private static Code AddFollower(nint model, byte* name, int* level) => Change(model, own =>
    {
        own.AddFollower(Text(name));
        SetIfWanted(level, own.Followers.Count);
    });

    [UnmanagedCallersOnly(EntryPoint = "bilevel_add_variables")]
    private static Code AddVariables(
        nint model, int level, int count, nint* names, double* lower, double* upper, int* isInteger, int* first) =>
            Change(model, own =>
    {
        Level owner = LevelOf(own, level);
        ReadOnlySpan<nint> texts = Array(names, count);
        ReadOnlySpan<double> least = Array(lower, count), most = Array(upper, count);
        SetIfWanted(first, own.Variables.Count);
        for (int k = 0; k < count; k++)
        {
            string name = Text((byte*)texts[k], nameof(names));
            _ = isInteger is not null && isInteger[k] != 0
                ? owner.AddInteger(name, least[k], most[k])
                : owner.AddVariable(name, least[k], most[k]);
        }
    });

    [UnmanagedCallersOnly(EntryPoint = "bilevel_add_rows")]
    private static Code AddRows(
        nint model, int level, int count, nint* names, double* lower, double* upper, int* starts,
        double* coefficients, int* factors, int* secondFactors, int* first) => Change(model, own =>
    {
        Level owner = LevelOf(own, level);
        ReadOnlySpan<double> least = Array(lower, count), most = Array(upper, count);
        ReadOnlySpan<int> ends = Array(starts, count > 0 ? count + 1 : 0);
        SetIfWanted(first, own.Rows.Count);
        for (int k = 0; k < count; k++)
        {
            Constraint constraint = ends[k] >= 0 && ends[k] <= ends[k + 1]
                ? Sum(own, ends[k], ends[k + 1], coefficients, factors, secondFactors).Between(least[k], most[k])
                : throw new BadArgumentException("The starts must not be negative, and must not fall.");
            _ = names is null ? owner.AddRow(constraint) : owner.AddRow(Text((byte*)names[k], nameof(names)), constraint);
        }
    });

    [UnmanagedCallersOnly(EntryPoint = "bilevel_set_objective")]
    private static Code SetObjective(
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
