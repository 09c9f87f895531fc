using Bilevel.Modeling;
using Bilevel.Proofs;
using Bilevel.Reformulation;
using Bilevel.Verification;

namespace Bilevel;

/// <summary>Checks claims about a model, whoever made them.</summary>
public static class Check
{
    /// <summary>
    /// Checks that a point meets every bound and row and that each follower is optimal at it, to within 1e-6, and that the
    /// duals and the objective are right if they are given. A variable that is left out is 0. Whether the leader could do
    /// better is not checked.
    /// </summary>
    /// <exception cref="ModelException">
    /// The point has a name that the model has not, or the leader uses a dual of an integer follower.
    /// </exception>
    /// <exception cref="OperationCanceledException">The check was stopped.</exception>
    public static Verdict Point(
        Model model, ClaimedPoint point, Relaxation relax = Relaxation.None, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(model);
        ArgumentNullException.ThrowIfNull(point);
        MethodRules.CheckIntegerFollowers(model, relax);
        if (MethodRules.NonlinearityOf(model) is not null)
        {
            // A follower that is not convex could be optimal nearby and not overall.
            Restatement.CheckFollowers(model, relax, new(null, cancellationToken));
        }

        return ClaimCheck.Run(model, point, relax, new(null, cancellationToken));
    }

    /// <summary>
    /// Checks a file that <see cref="SolveOptions.Certificate"/> or another prover wrote, in rational arithmetic with no
    /// tolerance and no LP solver. The verdict says what the certificate proves, or names its first line that fails.
    /// </summary>
    /// <exception cref="ModelException">The file cannot be read, or a follower is integer and not relaxed.</exception>
    /// <exception cref="OperationCanceledException">The check was stopped.</exception>
    public static Verdict Certificate(
        Model model, string path, Relaxation relax = Relaxation.None, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(model);
        ArgumentNullException.ThrowIfNull(path);
        MethodRules.RequireLinearPrograms(model, relax, "A certificate");
        return CertificateFile.Check(model, path, relax, cancellationToken);
    }
}
