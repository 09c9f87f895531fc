using Bilevel.Formats;
using Bilevel.Modeling;
using Bilevel.Reformulation;

namespace Bilevel;

/// <summary>Writes a model's KKT reformulation for a mixed-integer solver, as an MPS or LP file with no AUX file.</summary>
public static class SingleLevelFile
{
    /// <summary>Writes the exact form, in which each complementary pair is a special ordered set of type 1.</summary>
    /// <param name="model">The model.</param>
    /// <param name="path">Ends in .mps or .lp, perhaps followed by .gz.</param>
    /// <param name="relax">Whose integrality is dropped.</param>
    /// <exception cref="ModelException">The model cannot be reformulated, or the file cannot be written.</exception>
    public static void WriteSos1(Model model, string path, Relaxation relax = Relaxation.None) =>
        Write(model, Reformulate(model, relax), path);

    /// <summary>Writes the big-M form, which loses every point at which a slack or a multiplier exceeds M.</summary>
    /// <param name="model">The model.</param>
    /// <param name="path">Ends in .mps or .lp, perhaps followed by .gz.</param>
    /// <param name="bigM">The positive constant M.</param>
    /// <param name="relax">Whose integrality is dropped.</param>
    /// <exception cref="ModelException">The model cannot be reformulated, or the file cannot be written.</exception>
    public static void WriteBigM(Model model, string path, double bigM, Relaxation relax = Relaxation.None)
    {
        KktSystem kkt = Reformulate(model, relax);
        BigMForm.Apply(kkt, new SolveOptions { BigM = bigM }.BigM.Value);
        Write(model, kkt, path);
    }

    private static KktSystem Reformulate(Model model, Relaxation relax)
    {
        ArgumentNullException.ThrowIfNull(model);
        MethodRules.RequireLinearPrograms(model, relax, "A single-level form");
        return new(model, relax, presolve: false, Deadline.Never);
    }

    private static void Write(Model model, KktSystem kkt, string path)
    {
        ArgumentNullException.ThrowIfNull(path);
        var singleLevel = new SingleLevelModel(model, kkt);
        MatrixFiles.WriteSingleLevel(singleLevel.Model, singleLevel.Pairs, path);
    }
}
