namespace Bilevel.Lp;

/// <summary>The point that a <see cref="BranchAndBound"/> has to beat. Each method is given a node's solved program.</summary>
internal interface IRival
{
    /// <summary>No point from this objective on beats it.</summary>
    double Cutoff { get; }

    /// <summary>Whether it can only tell from an exact solve of a node, or of one whose optimum is whole.</summary>
    bool NeedsExactSolve(CheckedLp lp, bool isWhole) => false;

    bool MayBeBeatenWithin(CheckedLp lp);

    /// <summary>The rival that a node's whole optimum makes, if that is better.</summary>
    IRival? BeatenBy(double[] values, CheckedLp lp);
}
