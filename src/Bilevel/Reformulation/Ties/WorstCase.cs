using Bilevel.Modeling;

namespace Bilevel.Reformulation;

/// <summary>
/// What the leader gets at a decision if all <see cref="Ties"/> go against it.
/// <para>
/// That is one linear program, unless a tie moves a square u² of the objective. On a range [a, b] the secant (a + b)u - ab lies
/// above the square and meets it at both ends, so ranges are split at the highest point until that is at their ends.
/// </para>
/// </summary>
internal sealed class WorstCase
{
    private const int MostSplits = 200;

    // Those that the widened rows leave.
    private const int TrueDigits = 9;

    private static readonly TimeSpan LeastTime = TimeSpan.FromSeconds(0.25);

    private readonly Ties ties;
    private readonly AffineForm linear;
    private readonly Square[] squares;
    private readonly Deadline deadline;

    private WorstCase(Ties ties, AffineForm linear, Square[] squares, Deadline deadline) =>
        (this.ties, this.linear, this.squares, this.deadline) = (ties, linear, squares, deadline);

    /// <summary>In the leader's own sense, and perhaps infinite. Null if it cannot be found in time, or at all.</summary>
    /// <param name="model">The model.</param>
    /// <param name="kkt">Its system.</param>
    /// <param name="point">A verified point, with the objective that is the answer unless ties matter.</param>
    /// <param name="frame">What else moves or stays.</param>
    /// <param name="squares">What the objective, as one to minimise, holds beside the model's.</param>
    /// <param name="solve">The deadline of the solve. This takes at most as long again, and a moment if the time is up.</param>
    public static double? Of(Model model, KktSystem kkt, Point point, TieFrame frame, Square[] squares, Deadline solve)
    {
        TimeSpan end = solve.Elapsed + (solve.HasPassed || solve.Elapsed < LeastTime ? LeastTime : solve.Elapsed);
        Deadline deadline = solve.HasPassed
            ? solve with { Limit = end, Cancellation = CancellationToken.None }
            : solve with { Limit = solve.WithGrace(LeastTime).Limit < end ? solve.WithGrace(LeastTime).Limit : end };
        var (sign, goal) = (model.Leader.Sign, model.Leader.ObjectiveTerms);
        double objective = point.Objective ?? point.Evaluate(goal);
        double size = point.Measure(goal).Magnitude + squares.Sum(square => square.At(point));
        double error = Tolerance.DataNoise + (10 * Tolerance.Objective * size);
        try
        {
            frame.AddNamesOf(model);
            Relaxation relax = kkt.IntegerFollowers.Length > 0 ? Relaxation.None : Relaxation.Follower;
            kkt = RestsOnDroppedRow(model, kkt, frame) ? new(AtDecision(model, point, frame), relax, false, deadline) : kkt;
            var ties = new Ties(model, kkt, point, frame, !goal.IsPlain);
            return (sign * new WorstCase(ties, kkt.Objective, squares, deadline).Highest(error)) switch
            {
                null => null,
                double worst when sign * (worst - objective) <= error => objective,
                double worst when Math.Abs(worst) < Math.Min(Tolerance.Verified * Math.Abs(objective), Tolerance.Negligible) => 0,
                double worst => Exact.Rounded(worst, TrueDigits),
            };
        }
        catch (Exception fault) when (fault is ModelException || (fault is OperationCanceledException && deadline.HasPassed))
        {
            return null;
        }
    }

    // Whether a product was made linear with an equality of the leader, which a tie may break.
    private static bool RestsOnDroppedRow(Model model, KktSystem kkt, TieFrame frame) =>
        kkt.Cancellations.SelectMany(used => used)
        .Any(identity => kkt.Quantities[identity.First.Quantity] is { Role: Role.Row or Role.MarketRow, Origin: int row }
            && model.Rows[row].Level.IsLeader && !frame.Rows.Contains(row));

    // With the decision as numbers, products reduce without such rows if they do at all.
    private static Model AtDecision(Model model, Point point, TieFrame frame)
    {
        var draft = new Draft(model, Relaxation.None);
        foreach (int index in model.Leader.Variables.Where(own => !ModelRules.IsBinary(own)).Select(own => own.Index))
        {
            if (!frame.Following.Contains(Symbol.OfVariable(index)))
            {
                draft.Fix(index, point.Values[index]);
            }
        }

        foreach (int index in model.Leader.Rows.Select(row => row.Index).Except(frame.Rows))
        {
            draft.Drop(index);
        }

        return draft.Build();
    }

    private double? Highest(double error)
    {
        var whole = new (double From, double To)[squares.Length];
        for (int k = 0; k < whole.Length; k++)
        {
            if ((ties.Highest(squares[k].Form.Times(-1), deadline), ties.Highest(squares[k].Form, deadline))
                is not (Summit below, Summit above))
            {
                return null;
            }

            whole[k] = (-below.Value, above.Value);
        }

        if (Array.Exists(whole, range => double.IsInfinity(range.To - range.From)))
        {
            return double.PositiveInfinity;
        }

        double highest = double.NegativeInfinity;
        Stack<(double From, double To)[]> open = new([whole]);
        for (int splits = 0; open.TryPop(out var ranges);)
        {
            if (UnderSecants(ranges, isWhole: ranges == whole) is not Summit summit || splits > MostSplits)
            {
                return null;
            }

            double[] values = Array.ConvertAll(squares, square => square.Form.Sum(summit.Columns));
            double[] excess =
                [.. ranges.Select((range, k) => squares[k].Weight.Value * (values[k] - range.From) * (range.To - values[k]))];
            highest = Math.Max(highest, summit.Value - excess.Sum());
            if (summit.Value > highest + (error / 100))
            {
                int k = Array.IndexOf(excess, excess.Max());
                open.Push([.. ranges[..k], (ranges[k].From, values[k]), .. ranges[(k + 1)..]]);
                open.Push([.. ranges[..k], (values[k], ranges[k].To), .. ranges[(k + 1)..]]);
                splits++;
            }
        }

        return highest;
    }

    private Summit? UnderSecants((double From, double To)[] ranges, bool isWhole)
    {
        var (constant, entries, rows) = (linear.Constant.Value, linear.Entries.ToList(), new List<Quantity>());
        foreach (var (square, (from, to)) in squares.Zip(ranges))
        {
            var (weight, form) = (square.Weight.Value, square.Form);
            constant += weight * (((from + to) * form.Constant.Value) - (from * to));
            entries.AddRange(form.Entries.Select(entry => new Entry(entry.Column, weight * (from + to) * entry.Value)));
            rows.AddRange(isWhole || from >= to
                ? []
                : [new(Role.Row, 0, from - form.Constant.Value, to - form.Constant.Value, form.Entries)]);
        }

        Entry[] merged = squares.Length == 0
            ? linear.Entries
            : [.. entries.GroupBy(entry => entry.Column, (column, parts) => new Entry(column, parts.Sum(part => part.Value)))];
        return ties.Highest(new(constant, merged), deadline, [.. rows]);
    }
}
