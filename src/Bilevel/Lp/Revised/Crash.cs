namespace Bilevel.Lp;

/// <summary>
/// The variables that a first basis is made of (Bixby 1992): the rows that are not equations, and the columns that have room on
/// both sides of zero. Free variables, such as angles and multipliers, and flows in either direction are nearly always basic in
/// the end, and one elimination brings them all in.
/// </summary>
internal static class Crash
{
    public static Bits Variables(LinearProgram program)
    {
        var wanted = new Bits(program.Size);
        for (int variable = 0; variable < program.Size; variable++)
        {
            double lower = program.Lower[variable], upper = program.Upper[variable];
            if (variable < program.Columns ? lower < 0 && upper > 0 : lower < upper)
            {
                wanted.Add(variable);
            }
        }

        return wanted;
    }
}
