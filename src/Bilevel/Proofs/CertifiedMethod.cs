using Bilevel.Formats;
using Bilevel.Methods;
using Bilevel.Proofs.Checking;
using Bilevel.Search;

namespace Bilevel.Proofs;

/// <summary>
/// Watches a search for what a proof needs, writes the certificate, and lets the proof have the last word.
/// <para>
/// The limits hold for the search and the proof together, so the search gets half of the time. If the proof of its tree does not
/// fit into what is left, the certificate has the point and the root's bound.
/// </para>
/// </summary>
internal sealed class CertifiedMethod : IMethod
{
    private const double SearchShare = 0.5;

    // Depth first ends soonest and leaves the shortest proof. It gets so many subproblems, within this share of the time.
    private const int EarlySubproblems = 20_000;
    private const double EarlyShare = 0.1;

    // The point and the root may take so long even if the time is up, since all of the search would be lost without them.
    private static readonly TimeSpan Grace = TimeSpan.FromSeconds(1);

    private readonly Problem problem;
    private readonly string path;
    private readonly Limits limits;
    private readonly SearchLog log;
    private readonly TreeSearch search;

    public CertifiedMethod(Problem problem, string path, int threads)
    {
        (this.problem, this.path, limits) = (problem, path, problem.Limits.Share(2));
        log = new(limits.Bytes);

        // A proof is of one tree, which must have a bound to show if it is stopped.
        search = new(
            problem.Program,
            problem.Incumbent,
            limits with { Deadline = limits.Deadline with { Limit = SearchShare * limits.Deadline.Limit } },
            TreeSettings.BestBound with { Threads = threads, UsesHeuristic = true, IsEarly = IsEarly, Log = log });
    }

    public double Bound => search.Bound;

    public long Iterations => search.Iterations;

    /// <summary>Runs the search until it ends or its log is full.</summary>
    public Status Run(Action? onStep) => search.Run(() =>
    {
        onStep?.Invoke();
        if (log.IsFull)
        {
            search.Frontier.Close();
        }
    });

    /// <summary>
    /// The answer that the certificate proves. Without a certificate, the search's answer is not called proved.
    /// </summary>
    public Answer Conclude(Answer found)
    {
        bool isStopped = found.Status == Status.Limit;
        found = found with
        {
            Explanation = !isStopped ? found.Explanation
                : log.IsFull ? "The cuts kept for the certificate reached the memory limit."
                : Answer.WhyStopped(limits.Deadline),
        };
        try
        {
            Deadline late = limits.Deadline.WithGrace(Grace);
            late.ThrowIfPassed();
            var prover = new Prover(problem, search.Settings.Threads, limits with { Deadline = late });
            if (problem.Incumbent.Best is KktPoint best)
            {
                prover.MakeExact(best.Values, best.Ray);
            }

            return ProveTree(found, prover, isStopped ? search.Bound : null, late);
        }
        catch (OperationCanceledException) when (limits.Deadline.HasPassed)
        {
            string when = limits.Deadline.IsCancelled ? "interruption" : "time limit";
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

    private bool IsEarly() => Iterations < EarlySubproblems && !(limits.Deadline.Elapsed >= EarlyShare * limits.Deadline.Limit);

    private Answer ProveTree(Answer found, Prover prover, double? stoppedAt, Deadline late)
    {
        try
        {
            return Write(found, prover.ProveTree(log, stoppedAt, limits.Deadline), limits.Deadline);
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

        AtomicFile.WriteText(path, text => proof.Write(text, problem.Relax, deadline));
        int sign = problem.Model.Leader.Sign;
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
}
