using Bilevel.Modeling;

namespace Bilevel.Reformulation;

/// <summary>A KKT system as a model with a leader only, named for people, with each remaining pair as two variables.</summary>
internal sealed class SingleLevelModel
{
    private readonly Model source;
    private readonly KktSystem kkt;
    private readonly Variable?[] columns;

    public SingleLevelModel(Model source, KktSystem kkt)
    {
        (this.source, this.kkt) = (source, kkt);
        columns = [.. kkt.Quantities.Select((quantity, index) => quantity.Terms is not null ? null
            : Model.Leader.Declare(NameOf(quantity, index), quantity.Lower, quantity.Upper, quantity.IsInteger))];
        foreach (var (index, quantity) in kkt.Quantities.Index().Where(item => item.Item.Terms is not null))
        {
            Model.Leader.AddRow(NameOf(quantity, index), TermsOf(new(0, quantity.Terms!)), quantity.Lower, quantity.Upper);
        }

        Model.Leader.SetObjective(source.Leader.Sense, TermsOf(kkt.Objective.Times(source.Leader.Sign)));
        Pairs = [.. kkt.Pairs.Select(
            (pair, index) => (Slack(pair.Primal, $"slack{index + 1}"), Slack(pair.Dual, $"dual_slack{index + 1}")))];
    }

    public Model Model { get; } = new();

    /// <summary>Of each two variables one must be zero.</summary>
    public (Variable, Variable)[] Pairs { get; }

    private Polynomial TermsOf(AffineForm form) => Polynomial.Of(
        [new(form.Constant.Value, Symbol.One), .. form.Entries.Select(
            entry => new Term(entry.Value, Symbol.OfVariable(columns[entry.Column]!.Index)))]);

    private Variable Slack(Side side, string name)
    {
        Quantity quantity = kkt.Quantities[side.Quantity];
        if (side.Value == 0 && quantity is { Terms: null, Lower: 0 })
        {
            return columns[side.Quantity]!;
        }

        bool isAtBound = side.Value == quantity.Lower || side.Value == quantity.Upper;
        Variable slack = Model.Leader.AddVariable(Unused(name), isAtBound ? 0 : double.NegativeInfinity);
        Polynomial distance = TermsOf(kkt.DistanceOf(side).Times(side.Value == quantity.Lower ? 1 : -1));
        Model.Leader.AddRow(
            Unused($"{name}_is"), Polynomial.Of([.. distance.Terms, new(-1, Symbol.OfVariable(slack.Index))]), 0, 0);
        return slack;
    }

    private string NameOf(Quantity quantity, int index) => quantity.Role switch
    {
        Role.Variable => source.Variables[quantity.Origin].Name,
        Role.Row or Role.MarketRow => source.Rows[quantity.Origin].Name,
        Role.Multiplier => Unused($"multiplier_{source.Rows[quantity.Origin].Name}"),
        Role.BoundMultiplier => Unused($"multiplier_upper_{source.Variables[quantity.Origin].Name}"),
        Role.Stationarity => Unused($"stationarity_{source.Variables[quantity.Origin].Name}"),
        Role.Bounds => Unused($"bounds_{source.Variables[quantity.Origin].Name}"),
        Role.Switch => Unused(quantity.IsInteger ? $"u{quantity.Origin + 1}" : $"big_m{index}"),
        _ => Unused($"product{index}"),
    };

    private string Unused(string name)
    {
        while (IsIn(Model) || IsIn(source))
        {
            name += "_";
        }

        return name;

        bool IsIn(Model model) => model.FindVariable(name) is not null || model.FindRow(name) is not null;
    }
}
