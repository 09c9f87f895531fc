namespace Bilevel.Lp;

/// <summary>
/// The variables that a first basis is made of (Bixby 1992): the rows that are not equations, and the columns that have room on
/// both sides of zero. Free variables, such as angles and multipliers, and flows in either direction are nearly always basic in
/// the end, and one elimination brings them all in.
/// <para>
/// Once a side of each pair is held, hardly more variables are loose than a basis has. Then it is made of them all, which leaves
/// a pivot or two for each spare one, in place of one for every few rows.
/// </para>
/// </summary>
internal static class Crash
{
    // The spare variables, as a share of the rows.
    private const double FewSpare = 0.1;

    public static Bits Variables(LinearProgram program)
    {
        var (loose, wanted, count) = (new Bits(program.Size), new Bits(program.Size), 0);
        for (int variable = 0; variable < program.Size; variable++)
        {
            double lower = program.Lower[variable], upper = program.Upper[variable];
            if (lower < upper)
            {
                loose.Add(variable);
                count++;
            }

            if (variable < program.Columns ? lower < 0 && upper > 0 : lower < upper)
            {
                wanted.Add(variable);
            }
        }

        return count <= (1 + FewSpare) * program.Rows ? loose : wanted;
    }
}
