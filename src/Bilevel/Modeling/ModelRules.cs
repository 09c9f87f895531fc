namespace Bilevel.Modeling;

/// <summary>What a model may contain. Every reader and the C# API go through these checks.</summary>
internal static class ModelRules
{
    /// <summary>A bound of this magnitude is no bound, as in other solvers' files; no coefficient may reach it.</summary>
    public const double Infinite = 1e20;

    public const string ProductInRowRemedy =
        "A follower's rows must be linear, but for a leader's binary times one of its own variables. An equality may also "
        + "define a free variable that is only used in objectives.";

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

            if (NonlinearityOf(follower) is var (sum, what))
            {
                throw model.Place(sum, new($"An integer follower must be linear, and {what}.", RelaxRemedy));
            }

            foreach (Term product in follower.ObjectiveTerms.Products)
            {
                Variable price = model.Variables[(model.LevelOf(product.First).IsLeader ? product.First : product.Second).Index];
                if (!IsBinary(price))
                {
                    throw model.Place(follower.ObjectiveTerms, new(
                        $"The objective of the integer follower '{follower.Name}' holds {model.Spell(product)}, and "
                        + $"'{price.Name}' is not binary. Its replies cannot be listed over such a price.",
                        "Let binaries of the leader choose the price from a list."));
                }
            }
        }
    }

    /// <summary>
    /// The first product that keeps a follower from being a linear program in given rows, as part of a sentence.
    /// </summary>
    public static (Polynomial Sum, string What)? NonlinearityOf(Model model) =>
        model.Followers.Select(NonlinearityOf).FirstOrDefault(found => found is not null);

    /// <param name="model">The model.</param>
    /// <param name="user">What needs linear followers, as the start of a sentence.</param>
    public static void RequireLinearFollowers(Model model, string user)
    {
        if (NonlinearityOf(model) is var (sum, what))
        {
            throw model.Place(
                sum, new($"{user} needs linear followers, and {what}.", "Solve this model with the default options."));
        }
    }

    /// <summary>
    /// The worst of a follower's ties is a linear program only if its costs are fixed and its duals play no part.
    /// </summary>
    public static void CheckPessimistic(Model model, Relaxation relax)
    {
        const string User = "A pessimistic solve", Remedy = "Solve it optimistically: that result also says what ties can cost.";
        RequireContinuousFollowers(model, relax, User);
        RequireLinearFollowers(model, User);
        if (model.FollowersWithUsedDuals().FirstOrDefault() is Level priced)
        {
            throw new ModelException($"{User} takes no duals, and the leader uses one of follower '{priced.Name}'.", Remedy);
        }

        foreach (Polynomial sum in model.Followers.Prepend(model.Leader).Select(level => level.ObjectiveTerms)
            .Concat(model.Leader.Rows.Select(row => row.Body)))
        {
            foreach (Term term in sum.Products.Where(
                term => !model.LevelOf(term.First).IsLeader || !model.LevelOf(term.Second).IsLeader))
            {
                throw model.Place(
                    sum, new($"{User} takes no product with a follower's variable, such as {model.Spell(term)}.", Remedy));
            }
        }
    }

    private static bool IsBinary(Variable variable) => variable is { IsInteger: true, Lower: > -1 and <= 0, Upper: >= 1 and < 2 };

    private static (Polynomial Sum, string What)? NonlinearityOf(Level follower)
    {
        Model model = follower.Model;
        return follower.Rows.FirstOrDefault(row => row.Body.Products.Length > 0) is Row row
            ? (row.Body, $"row '{row.Name}' of '{follower.Name}' holds {model.Spell(row.Body.Products[0])}")
            : Array.FindAll(follower.ObjectiveTerms.Products, term => model.LevelOf(term.First) == model.LevelOf(term.Second))
                is [Term square, ..]
            ? (follower.ObjectiveTerms, $"the objective of '{follower.Name}' holds {model.Spell(square)}")
            : null;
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
