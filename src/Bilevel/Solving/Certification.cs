using Bilevel.Formats;
using Bilevel.Proofs;
using Bilevel.Proofs.Checking;
using Bilevel.Reformulation;
using Bilevel.Search;
using Bilevel.Simplex;

namespace Bilevel.Solving;

/// <summary>Watches a search for what a proof needs, writes the certificate, and lets the proof have the last word.</summary>
internal sealed class Certification(
    Model model, SolveOptions options, Engines engines, Judge judge, CancellationToken cancellation)
    : IPointJudge
{
    private double[]? bestPoint;
    private double[]? bestRay;

    public SearchLog Log { get; } = new(engines.Budget);

    public bool Accept(double[] point, double objective, double error) =>
        Keep(judge.Accept(point, objective, error), point, null);

    public bool AcceptRay(double[] point, double[] ray) => Keep(judge.AcceptRay(point, ray), point, ray);

    /// <summary>Runs the search until it ends or its log is full.</summary>
    public Status Search(TreeSearch search, Action? onStep) => search.Run(() =>
    {
        onStep?.Invoke();
        if (Log.IsFull)
        {
            search.Frontier.Close();
        }
    });

    /// <summary>
    /// The answer that the certificate proves. Without a certificate, the search's answer is not called proved.
    /// </summary>
    public Answer Certify(Answer found, KktSystem kkt, TreeSearch search)
    {
        bool isStopped = found.Status == Status.Limit;
        found = found with
        {
            Explanation =
                isStopped && Log.IsFull ? "The cuts kept for the certificate reached the memory limit." : found.Explanation,
        };
        try
        {
            cancellation.ThrowIfCancellationRequested();
            Proof proof = new Prover(model, options, engines, cancellation)
                .Prove(kkt, search.Choices.Program, new(Log, bestPoint, bestRay, isStopped ? search.Bound : null));
            if (proof.IsEmpty)
            {
                return Uncertified(found, Status.Unproven, "There is neither an exact point nor a bound to certify.");
            }

            AtomicFile.WriteText(options.Certificate!, text => proof.Write(text, options.Relax, cancellation));
            return Certified(found, proof);
        }
        catch (OperationCanceledException) when (cancellation.IsCancellationRequested)
        {
            return Uncertified(found, Status.Limit, "The certificate was abandoned at the interruption.");
        }
        catch (Exception fault) when (fault is RejectionException or ModelException)
        {
            return Uncertified(found, Status.Unproven, $"No certificate could be written. {fault.Message}");
        }
    }

    private static Answer Uncertified(Answer found, Status status, string why) => found.Status == Status.Limit
        ? found with { Explanation = $"{found.Explanation} {why}" }
        : found with { Status = status, Explanation = $"The search said {$"{found.Status}".ToLowerInvariant()}. {why}" };

    private Answer Certified(Answer found, Proof proof)
    {
        int sign = model.Leader.Sign;
        bool isLate = found.Status == Status.Limit || engines.Deadline.HasPassed;
        Solution? solution = proof.ToSolution() ?? (proof.Status is null ? found.Solution : null);
        double? bound = proof.Bound.IsInfinity ? null
            : proof.Bound == proof.Goal.Value ? solution!.Objective
            : (sign * proof.Bound).ToDouble();
        return new(proof.Status ?? (isLate ? Status.Limit : Status.Unproven), solution, bound)
        {
            Explanation = proof.Status is not null ? null
                : isLate ? found.Status == Status.Limit ? found.Explanation : null
                : "Exact branching went too deep to close the gap. Bounds on the integer variables may help.",
            IsCertified = true,
            ExactObjective = proof.Goal is { Point: not null, Ray: null } ? (sign * proof.Goal.Value).ToString() : null,
            ExactBound = bound is null ? null : (sign * proof.Bound).ToString(),
        };
    }

    private bool Keep(bool isAccepted, double[] point, double[]? ray)
    {
        (bestPoint, bestRay) = isAccepted ? (point, ray) : (bestPoint, bestRay);
        return isAccepted;
    }
}
