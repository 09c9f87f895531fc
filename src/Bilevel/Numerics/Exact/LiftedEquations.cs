using System.Numerics;

namespace Bilevel.Numerics;

/// <summary>
/// A dense system with short coefficients, solved exactly by p-adic lifting (Dixon 1982).
/// <para>
/// Elimination in whole numbers takes n^3 products of numbers with n digits. Here Ax = b is factorised once modulo a prime p.
/// With r = b, each step solves Az = r modulo p and replaces r by (r - Az) / p, so the z are the digits of x to the base p. Once
/// there are twice as many as Hadamard's bound on the determinants has, x is the only fraction of that size with these digits.
/// </para>
/// </summary>
internal sealed class LiftedEquations
{
    private const long Prime = int.MaxValue;
    private const int FewestEquations = 12;

    private readonly ExactEquation[] equations;
    private readonly int[] unknowns;
    private readonly BigInteger[] scales;

    // By equation and place among the unknowns: the coefficients as whole numbers, and their factors modulo the prime.
    private readonly long[][] matrix, factors;
    private readonly List<(int Equation, int Place, long Inverse)> pivots = [];

    private LiftedEquations(ExactEquation[] equations, int[] unknowns)
    {
        (this.equations, this.unknowns) = (equations, unknowns);
        scales = new BigInteger[equations.Length];
        matrix = Array.ConvertAll(equations, _ => new long[unknowns.Length]);
        factors = new long[equations.Length][];
    }

    /// <summary>The equations that give an unknown, each with it.</summary>
    public IEnumerable<(int Equation, int Unknown)> Pivots => pivots.Select(pivot => (pivot.Equation, unknowns[pivot.Place]));

    /// <summary>The factorised system; null if it is small or sparse, has long coefficients, or lacks full rank.</summary>
    public static LiftedEquations? For(ExactEquation[] equations, Predicate<int> isKnown, Deadline deadline)
    {
        if (equations.Length < FewestEquations)
        {
            return null;
        }

        int[] entries = [.. equations.SelectMany(equation => equation.Terms, (_, term) => term.Index).Where(i => !isKnown(i))];
        int[] unknowns = [.. entries.Distinct().Order()];
        LiftedEquations? system = 4L * entries.Length >= (long)equations.Length * unknowns.Length
            ? new(equations, unknowns)
            : null;
        return system is not null && system.Fill() && system.Factorise(deadline) ? system : null;
    }

    /// <summary>Sets the unknowns of the pivots, given the values of all others.</summary>
    public void Solve(Rational[] values, Deadline deadline)
    {
        pivots.ForEach(pivot => values[unknowns[pivot.Place]] = 0);
        Rational[] sides = [.. pivots.Select(pivot => equations[pivot.Equation].SumAt(values).Root(1) * scales[pivot.Equation])];
        BigInteger common = Exact.CommonDenominator(sides);
        BigInteger[] rest = Array.ConvertAll(sides, side => common / side.Denominator * side.Numerator);

        // No determinant of Cramer's rule has more bits than this.
        double lengths = pivots.Sum(pivot => Math.Log2(matrix[pivot.Equation].Sum(entry => (double)entry * entry)) / 2);
        int bits = (int)(lengths + Math.Log2(pivots.Count) + rest.Max(side => side.GetBitLength())) + 2;
        var digits = new long[(2 * bits / 30) + 2][];
        for (int step = 0; step < digits.Length; step++)
        {
            deadline.ThrowIfPassed();
            digits[step] = NextDigits(rest);
        }

        // The unknowns share most of their denominator, so only the first takes a long run of Euclid's algorithm.
        BigInteger modulus = BigInteger.Pow(Prime, digits.Length), denominator = 1;
        for (int k = 0; k < pivots.Count; k++)
        {
            deadline.ThrowIfPassed();
            BigInteger residue = 0;
            for (int step = digits.Length - 1; step >= 0; step--)
            {
                residue = (residue * Prime) + digits[step][k];
            }

            var (numerator, more) = Fraction(residue * denominator % modulus, modulus, bits);
            denominator *= more;
            values[unknowns[pivots[k].Place]] = new(numerator, denominator * common);
        }
    }

    private static long Reduce(long value) => (value %= Prime) < 0 ? value + Prime : value;

    // Euclid's algorithm, stopped at the first remainder that is short enough to be the numerator (Wang 1981).
    private static (BigInteger Numerator, BigInteger Denominator) Fraction(BigInteger residue, BigInteger modulus, int bits)
    {
        var (last, next, lastFactor, factor) = (modulus, residue, BigInteger.Zero, BigInteger.One);
        while (next.GetBitLength() > bits)
        {
            var (quotient, remainder) = BigInteger.DivRem(last, next);
            (last, next, lastFactor, factor) = (next, remainder, factor, lastFactor - (quotient * factor));
        }

        return (next, factor);
    }

    private bool Fill()
    {
        foreach (var (index, equation) in equations.Index())
        {
            scales[index] = Exact.CommonDenominator(equation.Terms.Select(term => term.Value));
            foreach (var (unknown, value) in equation.Terms)
            {
                BigInteger whole = scales[index] / value.Denominator * value.Numerator;
                if (whole.GetBitLength() > 62)
                {
                    return false;
                }

                if (Array.BinarySearch(unknowns, unknown) is >= 0 and int place)
                {
                    matrix[index][place] = (long)whole;
                }
            }
        }

        return true;
    }

    // A row keeps, in the place of each earlier pivot, the multiple of that pivot's row that it has lost.
    private bool Factorise(Deadline deadline)
    {
        List<int> open = [.. Enumerable.Range(0, unknowns.Length)];
        for (int equation = 0; equation < equations.Length; equation++)
        {
            factors[equation] = Array.ConvertAll(matrix[equation], Reduce);
        }

        for (int equation = 0; equation < equations.Length; equation++)
        {
            deadline.ThrowIfPassed();
            long[] row = factors[equation];
            if (open.FindIndex(place => row[place] != 0) is not (>= 0 and int found))
            {
                continue;
            }

            int place = open[found];
            long inverse = (long)BigInteger.ModPow(row[place], Prime - 2, Prime);
            open.RemoveAt(found);
            pivots.Add((equation, place, inverse));
            foreach (long[] other in factors.AsSpan(equation + 1))
            {
                long lost = other[place] = other[place] * inverse % Prime;
                foreach (int column in open)
                {
                    other[column] = (other[column] + ((Prime - lost) * row[column])) % Prime;
                }
            }
        }

        return pivots.Count > 0 && pivots.Count == Math.Min(equations.Length, unknowns.Length);
    }

    private long[] NextDigits(BigInteger[] rest)
    {
        long[] z = new long[pivots.Count];
        int[] places = [.. pivots.Select(pivot => pivot.Place)];
        for (int k = 0; k < z.Length; k++)
        {
            z[k] = Reduce((long)((rest[k] - Dot(factors[pivots[k].Equation], 0, k)) % Prime));
        }

        for (int k = z.Length - 1; k >= 0; k--)
        {
            z[k] = Reduce((long)((z[k] - Dot(factors[pivots[k].Equation], k + 1, z.Length)) % Prime)) * pivots[k].Inverse % Prime;
        }

        for (int k = 0; k < z.Length; k++)
        {
            rest[k] = (rest[k] - Dot(matrix[pivots[k].Equation], 0, z.Length)) / Prime;
        }

        return z;

        Int128 Dot(long[] row, int from, int to)
        {
            Int128 sum = 0;
            for (int k = from; k < to; k++)
            {
                sum += Math.BigMul(row[places[k]], z[k]);
            }

            return sum;
        }
    }
}
