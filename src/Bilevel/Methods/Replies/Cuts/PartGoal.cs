using Bilevel.Reformulation;
using Bilevel.Search;

namespace Bilevel.Methods;

/// <summary>
/// What the leader pays for a part's values z and multipliers m, f'z + g'm. With products, f and g depend on the plan.
/// </summary>
internal sealed class PartGoal
{
    // The first step shifts the part's numbers by about this share.
    private const double FirstShift = 1.0 / 16;

    // By column, and by inequality, with terms by place in the plan. Null stands for zero.
    private readonly AffineForm?[] ofValues, ofMultipliers;

    private PartGoal(FollowerPart part, Dictionary<int, AffineForm> weights)
    {
        Part = part;
        ofValues = Array.ConvertAll(part.Quantities, weights.GetValueOrDefault);
        ofMultipliers = Array.ConvertAll(part.Inequalities, side => weights.GetValueOrDefault(side.Multiplier.Column));
        double noise = part.Program.Scales.WeightNoise;
        var (ofCosts, ofLimits) = (new Sizes(noise), new Sizes(noise));
        for (int column = 0; column < ofValues.Length; column++)
        {
            ofCosts.Add(ofValues[column], part.Units[column], Math.Abs(part.Costs[column].Constant.Value) * part.Units[column]);
        }

        foreach (var (side, weight) in part.Inequalities.Zip(ofMultipliers))
        {
            ofLimits.Add(weight, Math.Abs(side.Multiplier.Value) / part.Units[side.Variable], weight is null ? 0 : 1);
        }

        (LeastOnValues, LeastOnMultipliers) = (ofCosts.Least, ofLimits.Least);
        CanShift = part.Conditions is null
            || (part.Gated.Length == 0 && !ofValues.Concat(ofMultipliers).Any(weight => weight?.Entries.Length > 0));
        FirstStep = FirstShift * Math.Min(ofCosts.Ratio, ofLimits.Ratio);
    }

    public FollowerPart Part { get; }

    /// <summary>The conditions of a part with squares can only be shifted by constants.</summary>
    public bool CanShift { get; }

    /// <summary>The least size of a term of f but noise, for a scaled value. It is infinite if there is none.</summary>
    public double LeastOnValues { get; }

    /// <summary>The same for g and a scaled multiplier.</summary>
    public double LeastOnMultipliers { get; }

    /// <summary>A guess at a useful step, which is infinite if nothing tells.</summary>
    public double FirstStep { get; }

    /// <summary>By part.</summary>
    public static PartGoal[] Of(Levels levels)
    {
        Dictionary<int, AffineForm> weights = [];
        foreach (Entry term in Array.FindAll(levels.Kkt.Objective.Entries, term => term.Value != 0))
        {
            BinaryProduct? product = levels.Kkt.BinaryProducts.Find(term.Column);
            int column = product?.Factor ?? term.Column;
            AffineForm own = product is null ? new(term.Value, []) : new(0, [new(levels.PlaceOf(product.Binary), term.Value)]);
            weights[column] = weights.TryGetValue(column, out AffineForm? known) ? Shift(known, 1, own) : own;
        }

        return Array.ConvertAll(levels.Parts, part => new PartGoal(part, weights));
    }

    /// <summary>What a reply costs the leader at a plan, f'z + g'm.</summary>
    public double CostOf(Reply reply, double[] plan)
    {
        double cost = 0;
        for (int column = 0; column < ofValues.Length; column++)
        {
            cost += ofValues[column]?.Sum(plan) * reply.Values[column] * Part.Units[column] ?? 0;
        }

        for (int index = 0; index < ofMultipliers.Length; index++)
        {
            cost += ofMultipliers[index]?.Sum(plan) * reply.Multipliers[index] * Part.Inequalities[index].Multiplier.Value ?? 0;
        }

        return cost;
    }

    /// <summary>The part with the costs c + step * f, and each inequality loosened by step * g.</summary>
    public FollowerPart Shifted(double step)
    {
        Inequality[] sides = [.. Part.Inequalities.Zip(ofMultipliers, (side, weight) => weight is null ? side
            : side with { Limit = Shift(side.Limit, -step * side.Sign * side.Factor.Value * side.Multiplier.Value, weight) })];
        AffineForm[] costs = [.. Part.Costs.Zip(ofValues, (cost, weight) => weight is null ? cost : Shift(cost, step, weight))];
        FollowerPart shifted = new(Part.Program, Part.Quantities, sides, costs);
        return shifted with { Conditions = Part.Conditions?.Of(shifted) };
    }

    // A term that cancels stays, since the unshifted part depends on its place.
    private static AffineForm Shift(AffineForm form, double factor, AffineForm other)
    {
        List<Entry> terms = [.. form.Entries];
        foreach (Entry term in other.Entries)
        {
            int like = terms.FindIndex(own => own.Column == term.Column);
            if (like < 0)
            {
                terms.Add(new(term.Column, factor * term.Value));
            }
            else
            {
                terms[like] = new(term.Column, terms[like].Value + (factor * term.Value));
            }
        }

        return new(form.Constant.Value + (factor * other.Constant.Value), [.. terms]);
    }

    // Those of some weights, beside those of the numbers that they shift.
    private sealed class Sizes(double noise)
    {
        private double ofWeights, ofShifted;

        public double Least { get; private set; } = double.PositiveInfinity;

        public double Ratio => ofWeights > 0 && ofShifted > 0 ? ofShifted / ofWeights : double.PositiveInfinity;

        public void Add(AffineForm? weight, double scale, double shifted)
        {
            ofShifted += shifted;
            foreach (double term in weight?.Entries.Select(entry => entry.Value).Append(weight.Constant.Value) ?? [])
            {
                ofWeights += scale * Math.Abs(term);
                Least = Math.Abs(term) <= noise ? Least : Math.Min(Least, scale * Math.Abs(term));
            }
        }
    }
}
