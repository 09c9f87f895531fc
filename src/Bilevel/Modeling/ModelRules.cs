namespace Bilevel.Modeling;

/// <summary>What a model may contain. Every reader and the C# API go through these checks.</summary>
internal static class ModelRules
{
    /// <summary>A bound of this magnitude is no bound, as in other solvers' files; no coefficient may reach it.</summary>
    public const double Infinite = 1e20;

    private const string RelaxRemedy =
        "Use Relaxation.Follower (SolveOptions.Relax) to drop that, or Relaxation.All for the leader's too.";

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

    public static void CheckRow(Level level, string name, Polynomial body)
    {
        CheckTerms(level, name, body);
        if (!level.IsLeader && body.Products is [Term product, ..])
        {
            throw new ModelException(
                $"Row '{name}' of follower '{level.Name}' holds the product {level.Model.Spell(product)}.",
                "A follower's rows must be linear; products belong in its objective or with the leader.");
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

        foreach (Term product in objective.Products)
        {
            if (!level.IsLeader && level.Model.LevelOf(product.First) == level.Model.LevelOf(product.Second))
            {
                throw new ModelException(
                    $"The objective of follower '{level.Name}' holds the product {level.Model.Spell(product)}.",
                    "Each product there must be a leader's variable times one of the follower's own.");
            }
        }
    }

    /// <summary>The KKT conditions describe the optima of a linear program, not of an integer one.</summary>
    /// <param name="model">The model.</param>
    /// <param name="relax">Whose integrality is dropped.</param>
    /// <param name="user">What needs those conditions, as the start of a sentence.</param>
    public static void RequireContinuousFollowers(Model model, Relaxation relax, string user)
    {
        if (model.Variables.FirstOrDefault(own => !own.Level.IsLeader && own.IsIntegerUnder(relax)) is Variable variable)
        {
            throw new ModelException(
                $"{user} needs continuous followers, and '{variable.Name}' of follower '{variable.Level.Name}' is integer.",
                RelaxRemedy);
        }
    }

    /// <summary>An integer follower has no duals, and its objective must become linear in the search's columns.</summary>
    public static void CheckIntegerFollowers(Model model, Relaxation relax)
    {
        foreach (Level follower in model.Followers.Where(level => level.IsIntegerUnder(relax)))
        {
            if (model.FollowersWithUsedDuals().Contains(follower))
            {
                throw new ModelException(
                    $"The leader uses a dual of follower '{follower.Name}', which has none, since "
                    + $"'{follower.Variables.First(variable => variable.IsInteger).Name}' is integer.",
                    RelaxRemedy);
            }

            foreach (Term product in follower.ObjectiveTerms.Products)
            {
                Variable price = model.Variables[(model.LevelOf(product.First).IsLeader ? product.First : product.Second).Index];
                if (!(price.IsInteger && price.Lower is > -1 and <= 0 && price.Upper is >= 1 and < 2))
                {
                    throw model.Place(follower.ObjectiveTerms, new(
                        $"The objective of the integer follower '{follower.Name}' holds {model.Spell(product)}, and "
                        + $"'{price.Name}' is not binary. Its replies cannot be listed over such a price.",
                        "Let binaries of the leader choose the price from a list."));
                }
            }
        }
    }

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
