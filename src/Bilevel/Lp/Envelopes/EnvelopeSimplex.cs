using System.Runtime.CompilerServices;

namespace Bilevel.Lp;

/// <summary>Where a solve looks for pieces that its point violates. Each place includes those before it.</summary>
internal enum PieceSource
{
    /// <summary>Those that this simplex has used before.</summary>
    Used,

    /// <summary>All that have been met.</summary>
    Known,

    /// <summary>Those not yet met.</summary>
    All,
}

/// <summary>The dual simplex method for an <see cref="EnvelopeProgram"/>, which finds its rows as it needs them.</summary>
internal sealed class EnvelopeSimplex(EnvelopeProgram program, Limits limits)
{
    private const int OldAge = 400;

    // The most violated rows that are compared for one pivot.
    private const int Candidates = 64;

    private readonly RoundedPieces[] used = Array.ConvertAll(program.Members, member => new RoundedPieces(member.Columns));
    private readonly float[] roundedX = new float[program.Cost.Length];
    private readonly EnvelopePivot pivot = new(program);
    private readonly List<EnvelopeRow> violated = [];
    private readonly int pivotEffort = 150 + (program.Columns.Length * (15 + (program.Columns.Length / 8)));
    private long effort;

    /// <summary>More rows of the domain. A basis may be used while all that it was solved under stay.</summary>
    public List<AffineFunction> Cuts { get; } = [];

    /// <summary>By member: a piece that must be the least, if any. That stands for a cut against each other piece.</summary>
    public AffineFunction?[] Fixed { get; } = new AffineFunction?[program.Members.Length];

    public EnvelopeProof Proof { get; } = new(program);

    public long Solves { get; private set; }

    /// <summary>
    /// Only <see cref="LpStatus.CutOff"/> is proved, and it includes infeasibility. Whatever the outcome, the basis stays dual
    /// feasible.
    /// </summary>
    public LpStatus Solve(EnvelopeBasis basis, double cutoff, PieceSource source)
    {
        Solves++;
        limits.Deadline.ThrowIfPassed();
        effort = pivotEffort;
        LpStatus status = Run(basis, cutoff, source);
        limits.Meter.Charge(effort);
        return status;
    }

    public bool IsCutOff(EnvelopeBasis basis, double cutoff) => basis.Value >= cutoff && Proof.BoundOf(basis) >= cutoff;

    /// <summary>Sheds the rounding errors of a basis that many will be copied from.</summary>
    public void Refresh(EnvelopeBasis basis, int age = OldAge / 2)
    {
        if (basis.Age >= age)
        {
            limits.Meter.Charge(pivotEffort * basis.Rows.Length / 2);
            basis.Refactorise();
        }
    }

    private LpStatus Run(EnvelopeBasis basis, double cutoff, PieceSource source)
    {
        if (IsCutOff(basis, cutoff))
        {
            return LpStatus.CutOff;
        }

        violated.Clear();
        for (int left = 1000 + (100 * (basis.Rows.Length + basis.Keys.Length)); left > 0; left--)
        {
            if (left % Candidates == 0)
            {
                limits.Deadline.ThrowIfPassed();
            }

            Refresh(basis, OldAge);
            if (!MostViolated(basis, out EnvelopeRow row, out double slack))
            {
                if (Scan(basis, source))
                {
                    continue;
                }

                return LpStatus.Optimal;
            }

            effort += pivotEffort;
            double step = pivot.Plan(basis, row);
            if (basis.Value - (step * slack) >= cutoff && double.IsFinite(cutoff))
            {
                // Going well past the cutoff leaves room for the proof's margin.
                double rise = Math.Abs(cutoff - basis.Value) + Math.Abs(cutoff) + (program.Domain.Scale * program.CostScale);
                effort += pivotEffort + (15 * basis.Keys.Length);
                if (Proof.BoundOf(basis, row, pivot.Rates, Math.Min(step, rise / -slack)) >= cutoff)
                {
                    return LpStatus.CutOff;
                }
            }

            if (double.IsInfinity(step))
            {
                return LpStatus.Doubt;
            }

            pivot.Take(basis, row, slack, step);
        }

        return LpStatus.Doubt;
    }

    // Among the rows of the last scan. Those that now hold are forgotten.
    private bool MostViolated(EnvelopeBasis basis, out EnvelopeRow row, out double slack)
    {
        (row, slack) = (default, 0);
        while (slack == 0 && violated.Count > 0)
        {
            int count = Math.Max(0, violated.Count - Candidates);
            effort += 15 * (violated.Count - count);
            for (int k = count; k < violated.Count; k++)
            {
                double own = basis.SlackOf(violated[k]);
                if (own < -program.Domain.Slack)
                {
                    (row, slack) = own < slack ? (violated[k], own) : (row, slack);
                    violated[count++] = violated[k];
                }
            }

            violated.RemoveRange(count, violated.Count - count);
        }

        return slack < 0;
    }

    private bool Scan(EnvelopeBasis basis, PieceSource source)
    {
        double[] x = basis.X;
        foreach (EnvelopeRow row in program.Rows)
        {
            Check(basis, row);
        }

        foreach (AffineFunction cut in Cuts)
        {
            Check(basis, new(cut, EnvelopeRow.OfDomain));
        }

        effort += 4 * (program.Rows.Length + Cuts.Count);
        if (violated.Count > 0)
        {
            return true;
        }

        foreach (int column in program.Columns)
        {
            roundedX[column] = (float)x[column];
        }

        for (int member = 0; member < used.Length; member++)
        {
            effort += used[member].Effort;
            if (used[member].Below(basis.Keys[member], roundedX) is AffineFunction lower)
            {
                Check(basis, new(lower, member));
            }

            if (Fixed[member] is AffineFunction piece && basis.SlackOf(new(piece, member)) > 2 * program.Domain.Slack)
            {
                effort += 150;
                Check(basis, new(basis.Keys[member].Minus(piece), EnvelopeRow.OfDomain));
            }
        }

        for (PieceSource next = PieceSource.Known; next <= source && violated.Count == 0; next++)
        {
            for (int member = 0; member < used.Length; member++)
            {
                IEnvelope envelope = program.Members[member];
                double limit = basis.Keys[member].At(x) - (2 * program.Domain.Slack);
                AffineFunction? lower = next == PieceSource.Known ? envelope.LeastKnown(x, limit) : envelope.LeastNew(x, limit);
                if (lower is not null)
                {
                    used[member].Add(lower);
                    violated.Add(new(lower, member));
                }
            }
        }

        return violated.Count > 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Check(EnvelopeBasis basis, in EnvelopeRow row)
    {
        if (basis.SlackOf(row) < -2 * program.Domain.Slack)
        {
            violated.Add(row);
        }
    }
}
