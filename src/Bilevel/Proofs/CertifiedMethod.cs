using Bilevel.Formats;
using Bilevel.Lp;
using Bilevel.Methods;
using Bilevel.Modeling;
using Bilevel.Proofs.Checking;
using Bilevel.Reformulation;
using Bilevel.Search;

namespace Bilevel.Proofs;

/// <summary>
/// Watches a search for what a proof needs, writes the certificate, and lets the proof have the last word.
/// <para>
/// The limits hold for the search and the proof together, so the search gets half of the time. If the proof of its tree does not
/// fit into what is left, the certificate has the point and the root's bound.
/// </para>
/// </summary>
internal sealed class CertifiedMethod(Model model, SolveOptions options, Engines engines, Judge judge) : IPointJudge
{
    private const double SearchShare = 0.5;

    // The point and the root may take so long even if the time is up, since all of the search would be lost without them.
    private static readonly TimeSpan Grace = TimeSpan.FromSeconds(1);

    private double[]? bestPoint;
    private double[]? bestRay;

    public SearchLog Log { get; } = new(engines.Budget / 2);

    /// <summary>The search's share of the limits.</summary>
    public Engines ForSearch { get; } = engines with
    {
        Deadline = engines.Deadline with { Limit = SearchShare * engines.Deadline.Limit },
        Budget = engines.Budget / 2,
    };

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
            Explanation = !isStopped ? found.Explanation
                : Log.IsFull ? "The cuts kept for the certificate reached the memory limit."
                : Problem.WhyStopped(engines.Deadline),
        };
        try
        {
            Deadline late = engines.Deadline.WithGrace(Grace);
            late.ThrowIfPassed();
            var prover = new Prover(model, options, kkt, search.Choices.Program, ForSearch with { Deadline = late });
            if (bestPoint is not null)
            {
                prover.MakeExact(bestPoint, bestRay);
            }

            return ProveTree(found, prover, isStopped ? search.Bound : null, late);
        }
        catch (OperationCanceledException) when (engines.Deadline.HasPassed)
        {
            string when = engines.Deadline.IsCancelled ? "interruption" : "time limit";
            return Uncertified(found, Status.Limit, $"The certificate was abandoned at the {when}.");
        }
        catch (Exception fault) when (fault is RejectionException or ModelException)
        {
            return Uncertified(found, Status.Unproven, $"No certificate could be written. {fault.Message}");
        }
    }

    private static Answer Uncertified(Answer found, Status status, string why) => found.Status == Status.Limit
        ? found with { Explanation = $"{found.Explanation} {why}" }
        : found with { Status = status, Explanation = $"The search said {$"{found.Status}".ToLowerInvariant()}. {why}" };

    private Answer ProveTree(Answer found, Prover prover, double? stoppedAt, Deadline late)
    {
        try
        {
            return Write(found, prover.ProveTree(Log, stoppedAt, engines.Deadline), engines.Deadline);
        }
        catch (Exception fault)
            when (fault is InsufficientMemoryException || (fault is OperationCanceledException && !late.HasPassed))
        {
            string limit = fault is InsufficientMemoryException ? "memory" : "time";
            string why = $"The proof of the tree did not fit into the {limit} limit, so the bound is only the root's.";
            return Write(Uncertified(found, Status.Limit, why), prover.ProveRoot(), late);
        }
    }

    private Answer Write(Answer found, Proof proof, Deadline deadline)
    {
        if (proof.IsEmpty)
        {
            return Uncertified(found, Status.Unproven, "There is neither an exact point nor a bound to certify.");
        }

        AtomicFile.WriteText(options.Certificate!, text => proof.Write(text, options.Relax, deadline));
        int sign = model.Leader.Sign;
        bool isStopped = found.Status == Status.Limit;
        Solution? solution = proof.ToSolution() ?? (proof.Status is null ? found.Solution : null);
        double? bound = proof.Bound.IsInfinity ? null
            : proof.Bound == proof.Incumbent.Value ? solution!.Objective
            : (sign * proof.Bound).ToDouble();
        return new(proof.Status ?? (isStopped ? Status.Limit : Status.Unproven), solution, bound)
        {
            Explanation = proof.Status is not null ? null
                : isStopped ? found.Explanation
                : "Exact branching went too deep to close the gap. Bounds on the integer variables may help.",
            IsCertified = true,
            ExactObjective = proof.Incumbent is { Point: not null, Ray: null } ? (sign * proof.Incumbent.Value).ToString() : null,
            ExactBound = bound is null ? null : (sign * proof.Bound).ToString(),
        };
    }

    private bool Keep(bool isAccepted, double[] point, double[]? ray)
    {
        (bestPoint, bestRay) = isAccepted ? (point, ray) : (bestPoint, bestRay);
        return isAccepted;
    }
}
