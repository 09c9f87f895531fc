using Bilevel.Modeling;

namespace Bilevel.Reformulation;

/// <summary>
/// Some quantities of a KKT system as variables and rows of another model's leader, with all bounds times a unit.
/// </summary>
/// <param name="kkt">The system.</param>
/// <param name="target">Where the copy goes.</param>
/// <param name="unit">The number one, or a variable that is positive.</param>
internal sealed class ClosureCopy(KktSystem kkt, Level target, Symbol unit)
{
    private readonly Dictionary<int, Symbol> columns = [];

    /// <summary>The copy that has the columns which this one lacks.</summary>
    public ClosureCopy? Parent { get; init; }

    /// <summary>The copy whose unit is one, where that is another. A product's binary is taken from there.</summary>
    public ClosureCopy? Binaries { get; init; }

    /// <summary>What is added to a bound, by quantity and whether the bound is the upper one.</summary>
    public ILookup<(int Quantity, bool IsUpper), Term>? Shifts { get; init; }

    public Symbol this[int column] => columns.TryGetValue(column, out Symbol own) ? own : Parent![column];

    /// <summary>A copy of more quantities, which shares the columns of this one.</summary>
    public ClosureCopy Child(ILookup<(int Quantity, bool IsUpper), Term>? shifts = null) =>
        new(kkt, target, unit) { Parent = this, Binaries = Binaries, Shifts = shifts };

    /// <param name="members">The quantities, of which a row comes after its columns.</param>
    /// <param name="binding">The sides that must hold with equality.</param>
    public ClosureCopy With(IEnumerable<int> members, IReadOnlySet<Side> binding)
    {
        foreach (int index in members)
        {
            Quantity quantity = kkt.Quantities[index];
            Side lower = new(index, quantity.ExactLower), upper = new(index, quantity.ExactUpper);
            bool isLowerPlain = IsPlain(lower), isUpperPlain = IsPlain(upper);
            if (quantity.Terms is null)
            {
                columns[index] = Symbol.OfVariable(target.Declare(
                    $"v{target.Variables.Count}",
                    isLowerPlain ? quantity.ExactLower.ToNumber() : double.NegativeInfinity,
                    isUpperPlain ? quantity.ExactUpper.ToNumber() : double.PositiveInfinity,
                    quantity.IsInteger && unit == Symbol.One).Index);
            }

            Require(lower, isLowerPlain);
            if (quantity.Lower < quantity.Upper)
            {
                Require(upper, isUpperPlain);
            }

            bool IsPlain(Side side) => double.IsInfinity(side.Value) || (quantity.Terms is null
                && (unit == Symbol.One || side.Value == 0) && Shifts?.Contains((index, IsUpper(side))) != true);

            void Require(Side side, bool isInColumn)
            {
                if (!isInColumn || binding.Contains(side))
                {
                    bool isEquality = quantity.Lower == quantity.Upper || binding.Contains(side);
                    AddRow(Slack(side), isEquality);
                }
            }
        }

        return this;
    }

    /// <summary>The distance from a bound, which is not negative.</summary>
    public Term[] Slack(Side side)
    {
        Term[] above =
        [
            .. TermsOf(kkt.DistanceOf(side)),
            .. Shifts?[(side.Quantity, IsUpper(side))].Select(term => term with { Coefficient = -term.Coefficient }) ?? [],
        ];
        return IsUpper(side) ? Array.ConvertAll(above, term => term with { Coefficient = -term.Coefficient }) : above;
    }

    public Term[] TermsOf(AffineForm form) =>
    [
        new(form.Constant.ToNumber(), unit),
        .. form.Entries.Select(entry => kkt.BinaryProducts.Find(entry.Column) is BinaryProduct product
            ? Term.Product(entry.Coefficient.ToNumber(), (Binaries ?? this)[product.Binary], this[product.Factor])
            : new(entry.Coefficient.ToNumber(), this[entry.Column])),
    ];

    /// <summary>Holds a sum at zero, or at least there.</summary>
    public void AddRow(Term[] sum, bool isEquality) =>
        target.AddRow($"r{target.Rows.Count}", Polynomial.Of(sum), 0, isEquality ? 0 : double.PositiveInfinity);

    // An equality has a lower side only.
    private bool IsUpper(Side side) => side.Value != kkt.Quantities[side.Quantity].Lower;
}
