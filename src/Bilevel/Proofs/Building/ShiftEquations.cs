using Bilevel.Lp;

namespace Bilevel.Proofs;

/// <summary>By what share of its size the d_j of a column is to change.</summary>
internal readonly record struct ColumnShift(int Column, double Size, double Change);

/// <summary>
/// The equations by which a <see cref="MultiplierRepair"/> shifts some d_j = -sum y_i A_ij. Their unknowns are the shares of
/// themselves by which the y_i move.
/// </summary>
internal sealed class ShiftEquations(SparseMatrix forms, Multiplier[] multipliers, List<ColumnShift> wanted)
{
    // Up to so many entries, they are eliminated as a full matrix.
    private const long LargestDenseSystem = 250_000;

    /// <summary>By multiplier, or null if there is no solution.</summary>
    public double[]? Solve(Deadline deadline)
    {
        int[] equationOf = Arrays.Filled(forms.ColumnCount, -1);
        for (int equation = 0; equation < wanted.Count; equation++)
        {
            equationOf[wanted[equation].Column] = equation;
        }

        return (long)wanted.Count * multipliers.Length > LargestDenseSystem
            ? SolveSparse(equationOf, deadline)
            : SolveDense(equationOf);
    }

    private double[]? SolveDense(int[] equationOf)
    {
        using var equations = new DenseEquations(wanted.Count, multipliers.Length);
        Span<double> entries = equations.Entries;
        for (int place = 0; place < multipliers.Length; place++)
        {
            var (row, multiplier) = multipliers[place];
            ReadOnlySpan<int> own = forms.ColumnsOf(row);
            ReadOnlySpan<double> values = forms.ValuesOf(row);
            for (int k = 0; k < own.Length; k++)
            {
                if (equationOf[own[k]] is >= 0 and int equation)
                {
                    entries[(equation * equations.Width) + place] = -multiplier * values[k];
                }
            }
        }

        for (int equation = 0; equation < wanted.Count; equation++)
        {
            equations.Finish(equation, wanted[equation].Size, wanted[equation].Change);
        }

        return equations.Solve();
    }

    private double[]? SolveSparse(int[] equationOf, Deadline deadline)
    {
        List<Dictionary<int, double>> terms = wanted.ConvertAll(_ => new Dictionary<int, double>());
        foreach (var (place, (row, multiplier)) in multipliers.Index())
        {
            ReadOnlySpan<int> own = forms.ColumnsOf(row);
            for (int k = 0; k < own.Length; k++)
            {
                if (equationOf[own[k]] is >= 0 and int equation)
                {
                    terms[equation][place] = -multiplier * forms.ValuesOf(row)[k] / wanted[equation].Size;
                }
            }
        }

        var equations = new SparseEquations();
        foreach (var (own, shift) in terms.Zip(wanted))
        {
            equations.Add(own, shift.Change);
        }

        return equations.Solve(deadline.ThrowIfPassed);
    }
}
