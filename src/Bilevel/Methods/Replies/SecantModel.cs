using Bilevel.Lp;
using Bilevel.Reformulation;
using Bilevel.Search;

namespace Bilevel.Methods;

/// <summary>
/// A linear program that combines moves of single variables of a plan, each of which has been tried alone. A move's column holds
/// what it changed in the objective and in the leader's rows, with the replies following. The moves of one variable have weights
/// that add up to at most 1, and the continuous variables that no follower sees are columns as they stand.
/// <para>Moves that reach different parts add up exactly. Within a part they only may, so its weights are limited too.</para>
/// </summary>
internal sealed class SecantModel
{
    private readonly Levels levels;
    private readonly double[] plan;
    private readonly int[] unseen;

    // The objective comes last, here and in the terms.
    private readonly AffineForm[] forms;
    private readonly double[] activities, constants;
    private readonly List<Entry>[] terms;
    private readonly List<(int Place, double Value)> moves = [];

    /// <param name="levels">The model.</param>
    /// <param name="plan">Where the moves start.</param>
    /// <param name="point">That plan with its replies.</param>
    /// <param name="unseen">The places of the continuous variables that no follower sees.</param>
    public SecantModel(Levels levels, double[] plan, double[] point, int[] unseen)
    {
        (this.levels, this.plan, this.unseen) = (levels, plan, unseen);
        forms = [.. Array.ConvertAll(levels.LeadersRows, row => new AffineForm(0, row.Terms!)), levels.Kkt.Objective];
        int[] columns = Arrays.Filled(plan.Length, -1);
        double[] rest = [.. point];
        for (int column = 0; column < unseen.Length; column++)
        {
            (columns[unseen[column]], rest[levels.Leaders[unseen[column]]]) = (column, 0);
        }

        activities = Array.ConvertAll(forms, form => form.Sum(point));
        constants = Array.ConvertAll(forms, form => form.Sum(rest));
        terms = Array.ConvertAll(forms, form => new List<Entry>(levels.LeadersTerms(form.Entries))
            .FindAll(term => columns[term.Column] >= 0).ConvertAll(term => new Entry(columns[term.Column], term.Value)));
    }

    /// <summary>Adds a move, with the point that it led to.</summary>
    public void Add(int place, double value, double[] point)
    {
        for (int row = 0; row < forms.Length; row++)
        {
            double activity = forms[row].Sum(point), change = activity - activities[row];
            if (Math.Abs(change) > (Tolerance.Tie * Math.Abs(activity)) + Tolerance.DataNoise)
            {
                terms[row].Add(new(unseen.Length + moves.Count, change));
            }
        }

        moves.Add((place, value));
    }

    /// <summary>The plans that the model takes to be best if each part may see one move, then two, four and so on.</summary>
    public List<double[]> Solve(Limits limits)
    {
        var (program, crowds) = Assemble(limits.Deadline);
        double[] units = Scaling.Apply(program, limits.Deadline);
        Scaling.NormaliseCosts(program);
        limits.Meter.Charge(200L * (program.Size + program.Matrix.Values.Length));
        using var lp = new CheckedLp(program, limits);
        List<double[]> plans = [];
        bool isCrowded = true;
        for (int most = 1; isCrowded && most < 2 * Math.Max(1, moves.Count); most *= 2)
        {
            crowds.ForEach(row => program.Upper[row] = most / units[row]);
            if (lp.Solve(needsBound: false) == LpStatus.Optimal)
            {
                double[] values = new Vertex(program, lp).Values;
                plans.Add(PlanAt(values, units));
                isCrowded = crowds.Exists(row => values[row] == program.Upper[row]);
            }
        }

        return plans;
    }

    private double[] PlanAt(double[] values, double[] units)
    {
        double[] next = [.. plan];
        for (int column = 0; column < unseen.Length + moves.Count; column++)
        {
            double value = values[column] * units[column];
            var (place, target) = column < unseen.Length ? (unseen[column], value) : moves[column - unseen.Length];
            bool isWhole = column < unseen.Length || value == 1;
            double share = levels.IsInteger(place) ? 0 : value;
            next[place] = isWhole ? target : next[place] + (share * (target - plan[place]));
            next[place] = Math.Clamp(next[place], levels.Whole.Lower[place], levels.Whole.Upper[place]);
        }

        return next;
    }

    // With the rows that count each part's moves.
    private (LinearProgram Program, List<int> Crowds) Assemble(Deadline deadline)
    {
        List<Quantity> members = [.. Array.ConvertAll(unseen, place => levels.Kkt.Quantities[levels.Leaders[place]])];
        moves.ForEach(move => members.Add(new(Role.Variable, move.Place, 0, 1)));
        for (int row = 0; row < levels.LeadersRows.Length; row++)
        {
            Quantity given = levels.LeadersRows[row];
            if (terms[row].Count > 0)
            {
                members.Add(new(Role.Row, row, given.Lower - constants[row], given.Upper - constants[row], [.. terms[row]]));
            }
        }

        var byPlace = Array.ConvertAll(plan, _ => new List<Entry>());
        for (int move = 0; move < moves.Count; move++)
        {
            byPlace[moves[move].Place].Add(new(unseen.Length + move, 1));
        }

        Array.ForEach(byPlace, weights => AddSum(weights));
        List<int> crowds = [];
        foreach (FollowerPart part in Array.FindAll(levels.Parts, part => part.Links.Length > 1))
        {
            List<Entry> weights = [];
            Array.ForEach(part.Links, place => weights.AddRange(byPlace[place]));
            if (AddSum(weights))
            {
                crowds.Add(members.Count - 1);
            }
        }

        return (Block.Unsplit(members, new(0, [.. terms[^1]]), deadline).Program, crowds);

        bool AddSum(List<Entry> weights)
        {
            members.AddRange(weights.Count > 1 ? [new(Role.Row, 0, double.NegativeInfinity, 1, [.. weights])] : []);
            return weights.Count > 1;
        }
    }
}
