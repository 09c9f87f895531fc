namespace Bilevel.Modeling;

/// <summary>What a model may contain. Every reader and the C# API go through these checks.</summary>
internal static class ModelRules
{
    /// <summary>A bound of this magnitude is no bound, as in other solvers' files; no coefficient may reach it.</summary>
    public const double Infinite = 1e20;

    public const string ProductInRowRemedy =
        "A follower's rows must be linear, but for a leader's binary times one of its own variables. An equality may also "
        + "define a free variable that is only used in objectives.";

    public static void CheckName(string name)
    {
        ArgumentNullException.ThrowIfNull(name);
        ReadOnlySpan<char> text = name;
        if (text.IsEmpty || text.ContainsAnyInRange('\0', '\u001f') || text.ContainsAnyInRange('\u007f', '\u009f'))
        {
            throw new ModelException("A name is empty or holds a control character.", "Use a name that can be printed.");
        }
    }

    public static (Number Lower, Number Upper) Bounds(string kind, string name, Number lower, Number upper)
    {
        if (!(lower.Value < Infinite && upper.Value > -Infinite))
        {
            throw new ModelException(
                $"{kind} '{name}' has the bounds {lower} and {upper}, which no number meets.",
                "Give numbers below 1e20 in size, or leave the bound out.");
        }

        // Two bounds may differ only in digits that their doubles do not hold.
        if (lower.Value > upper.Value || (lower.Value == upper.Value && (upper - lower).Value < 0))
        {
            throw new ModelException(
                $"{kind} '{name}' has its lower bound {lower} above its upper bound {upper}.",
                "Swap the bounds or correct one of them.");
        }

        return (
            lower.Value > -Infinite ? lower : double.NegativeInfinity,
            upper.Value < Infinite ? upper : double.PositiveInfinity);
    }

    /// <summary>Whether an equality with other products only defines a part of the objective shows when it is solved.</summary>
    public static void CheckRow(Level level, string name, Polynomial body, bool isEquality)
    {
        CheckTerms(level, name, body);
        foreach (Term product in level.IsLeader ? [] : body.Products)
        {
            var (first, second) = (level.Model.Variables[product.First.Index], level.Model.Variables[product.Second.Index]);
            var (own, other) = first.Level == level ? (first, second) : (second, first);
            if (own.Level != level || !(isEquality || (other.Level.IsLeader && IsBinary(other))))
            {
                throw new ModelException(
                    $"Row '{name}' of follower '{level.Name}' holds the product {level.Model.Spell(product)}.",
                        ProductInRowRemedy);
            }
        }
    }

    public static void CheckObjective(Level level, Polynomial objective)
    {
        CheckTerms(level, row: null, objective);
        if (!(Math.Abs(objective.Constant.Value) < Infinite))
        {
            throw new ModelException(
                $"The objective of '{level.Name}' has the constant {objective.Constant}.", "Give a number below 1e20 in size.");
        }
    }

    public static bool IsBinary(Variable variable) => IsBinary(variable.IsInteger, variable.Lower, variable.Upper);

    public static bool IsBinary(bool isInteger, double lower, double upper) =>
        isInteger && lower is > -1 and <= 0 && upper is >= 1 and < 2;

    private static string Place(Level level, string? row) => row is null ? $"The objective of '{level.Name}'" : $"Row '{row}'";

    private static void CheckTerms(Level level, string? row, Polynomial polynomial)
    {
        foreach (Term term in polynomial.Linear)
        {
            CheckTerm(level, row, term);
        }

        foreach (Term term in polynomial.Products)
        {
            CheckTerm(level, row, term);
            CheckSymbol(level, row, term.Second);
        }
    }

    private static void CheckTerm(Level level, string? row, Term term)
    {
        if (!(Math.Abs(term.Coefficient.Value) < Infinite))
        {
            throw new ModelException(
                $"{Place(level, row)} has the coefficient {term.Coefficient} on {level.Model.Spell(term)}.",
                "Give a number below 1e20 in size.");
        }

        CheckSymbol(level, row, term.First);
    }

    private static void CheckSymbol(Level level, string? row, Symbol symbol)
    {
        if (level.IsLeader)
        {
            return;
        }

        Model model = level.Model;
        if (symbol.IsDual)
        {
            throw new ModelException(
                $"{Place(level, row)} uses {model.Spell(symbol)} within a follower.", "Only the leader may use duals.");
        }

        Level owner = model.Followers.Count == 1 ? level : model.LevelOf(symbol);
        if (owner != level && !owner.IsLeader)
        {
            throw new ModelException(
                $"{Place(level, row)} uses '{model.Spell(symbol)}', a variable of follower '{owner.Name}', "
                + $"within follower '{level.Name}'.",
                "Three levels are not supported, nor are followers that react to each other: "
                + "a follower may use only its own variables and the leader's.");
        }
    }
}
