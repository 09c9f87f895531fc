using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace Bilevel.Search;

/// <summary>The literals that hold at the current node, in the order they were decided or implied.</summary>
internal sealed class Trail
{
    // By code: the greatest value that holds, and the step that set it or -1.
    private readonly double[] values;
    private readonly int[] latest;
    private readonly List<int> levelStarts = [];
    private Step[] steps = new Step[64];

    /// <param name="values">By code: what holds before any step.</param>
    public Trail(double[] values)
    {
        this.values = values;
        latest = Arrays.Filled(values.Length, -1);
    }

    public int Count { get; private set; }

    /// <summary>The number of open levels. What is implied at level 0 holds everywhere.</summary>
    public int Level => levelStarts.Count;

    public int CodeCount => values.Length;

    public ref readonly Step this[int index] => ref steps[index];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsTrue(Literal literal) => values[literal.Code] >= literal.Value;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsFalse(Literal literal) => values[literal.Code ^ 1] >= 1 - literal.Value;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsOpen(int choice) => values[2 * choice] + values[(2 * choice) + 1] < 0;

    public double LowerOf(int choice) => values[(2 * choice) + 1];

    public double UpperOf(int choice) => -values[2 * choice];

    /// <summary>The first step above a level.</summary>
    public int EndOf(int level) => level < levelStarts.Count ? levelStarts[level] : Count;

    /// <summary>The first step at which a true literal held, or -1 if it always has.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int StepOf(Literal literal)
    {
        int step = latest[literal.Code];
        while (step >= 0 && steps[step].PreviousValue >= literal.Value)
        {
            step = steps[step].PreviousStep;
        }

        return step;
    }

    public int LevelOf(Literal literal) => StepOf(literal) is >= 0 and int step ? steps[step].Level : 0;

    public void OpenLevel() => levelStarts.Add(Count);

    /// <summary>Makes a literal true that is neither true nor false.</summary>
    public void Add(Literal literal, Nogood? reason)
    {
        Debug.Assert(!IsTrue(literal) && !IsFalse(literal), "A literal is decided twice.");
        if (Count == steps.Length)
        {
            Array.Resize(ref steps, 2 * Count);
        }

        steps[Count] = new(literal, reason, Level, values[literal.Code], latest[literal.Code]);
        (values[literal.Code], latest[literal.Code]) = (literal.Value, Count++);
    }

    public void Backtrack(int level)
    {
        for (int end = EndOf(level); Count > end;)
        {
            ref Step step = ref steps[--Count];
            (values[step.Literal.Code], latest[step.Literal.Code]) = (step.PreviousValue, step.PreviousStep);
        }

        levelStarts.RemoveRange(level, Level - level);
    }

    /// <summary>One literal, with the nogood that implied it or null for a decision, and what its code held before.</summary>
    internal readonly record struct Step(Literal Literal, Nogood? Reason, int Level, double PreviousValue, int PreviousStep);
}
