using System.Diagnostics;

namespace Bilevel.Lp;

/// <summary>Which variable each row and each column of a tableau stands for.</summary>
internal abstract class Partition(int rows, int columns)
{
    /// <summary>The variable of each row.</summary>
    public int[] Basic { get; } = new int[rows];

    /// <summary>The variable of each column.</summary>
    public int[] Nonbasic { get; } = new int[columns];

    /// <summary>For each variable its row, or the complement of its column.</summary>
    public int[] Places { get; } = new int[rows + columns];

    /// <summary>Makes the rows' variables the basic ones.</summary>
    protected void ResetPlaces()
    {
        for (int variable = 0; variable < Places.Length; variable++)
        {
            int row = variable - Nonbasic.Length;
            (row < 0 ? ref Nonbasic[variable] : ref Basic[row]) = variable;
            Places[variable] = row < 0 ? ~variable : row;
        }
    }

    protected void Swap(int row, int column)
    {
        Debug.Assert(Places[Basic[row]] == row && Places[Nonbasic[column]] == ~column, "The basis has lost a variable.");
        (Basic[row], Nonbasic[column]) = (Nonbasic[column], Basic[row]);
        Places[Basic[row]] = row;
        Places[Nonbasic[column]] = ~column;
    }
}
