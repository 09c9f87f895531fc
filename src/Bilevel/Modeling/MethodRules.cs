namespace Bilevel.Modeling;

/// <summary>What a way of solving needs of a model, beyond the <see cref="ModelRules"/>. Each refusal names the cause.</summary>
internal static class MethodRules
{
    private const string RelaxRemedy =
        "Use Relaxation.Follower (SolveOptions.Relax) to drop that, or Relaxation.All for the leader's too.";

    /// <summary>The KKT conditions describe the optima of a linear program, not of an integer one.</summary>
    /// <param name="model">The model.</param>
    /// <param name="relax">Whose integrality is dropped.</param>
    /// <param name="user">What needs each follower to be a linear program, as the start of a sentence.</param>
    public static void RequireLinearPrograms(Model model, Relaxation relax, string user)
    {
        if (model.Variables.FirstOrDefault(own => !own.Level.IsLeader && own.IsIntegerUnder(relax)) is Variable variable)
        {
            throw new ModelException(
                $"{user} needs continuous followers, and '{variable.Name}' of follower '{variable.Level.Name}' is integer.",
                RelaxRemedy);
        }

        RequireLinearFollowers(model, user);
    }

    /// <param name="model">The model.</param>
    /// <param name="user">What needs linear followers, integer or not, as the start of a sentence.</param>
    public static void RequireLinearFollowers(Model model, string user)
    {
        if (NonlinearityOf(model) is var (sum, what))
        {
            throw model.Place(
                sum, new($"{user} needs linear followers, and {what}.", "Solve this model with the default options."));
        }
    }

    /// <summary>An integer follower has no duals, and its objective must become linear in the search's columns.</summary>
    public static void CheckIntegerFollowers(Model model, Relaxation relax)
    {
        HashSet<Level>? priced = null;
        foreach (Level follower in model.Followers.Where(level => level.IsIntegerUnder(relax)))
        {
            if ((priced ??= model.FollowersWithUsedDuals()).Contains(follower))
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
                if (!ModelRules.IsBinary(price))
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

    /// <summary>Whether the leader uses a dual, or any level multiplies a follower's variable.</summary>
    public static bool HasPrices(Model model) => model.FollowersWithUsedDuals().Count > 0
        || model.Followers.Select(level => level.ObjectiveTerms).Concat(SumsOfLeader(model)).SelectMany(sum => sum.Products)
            .Any(term => !model.LevelOf(term.First).IsLeader || !model.LevelOf(term.Second).IsLeader);

    /// <summary>The first square of the leader's objective or of a row that may define it, or its first either-or.</summary>
    public static Polynomial? CurveOfLeader(Model model) => HasSquare(model.Leader.ObjectiveTerms)
        ? model.Leader.ObjectiveTerms
        : model.Leader.Rows.FirstOrDefault(row => row.Body.Products.Length > 0 && row.Lower == row.Upper
            && (HasSquare(row.Body) || row is { Lower: 0, Body: { Linear: [], Products.Length: 1 } }))?.Body;

    /// <summary>A point near a limit has the same integers as the limit, which is stated digit by digit.</summary>
    public static void CheckPricedPessimistic(Model model)
    {
        const string User = "A pessimistic solve with duals, prices or products of replies";
        if (CurveOfLeader(model) is Polynomial sum
            && sum.Products.Any(term => !IsBinary(term.First) && !IsBinary(term.Second)))
        {
            throw model.Place(sum, new(
                $"{User} takes no squares and no either-or.",
                    "Solve it optimistically: that result also says what ties can cost."));
        }

        if (model.Variables.FirstOrDefault(own => own.IsInteger && double.IsInfinity(own.Upper - own.Lower)) is Variable integer)
        {
            throw new ModelException($"{User} needs a range for each integer, and '{integer.Name}' has none.", "Bound it.");
        }

        bool IsBinary(Symbol symbol) => !symbol.IsDual && ModelRules.IsBinary(model.Variables[symbol.Index]);
    }

    private static IEnumerable<Polynomial> SumsOfLeader(Model model) =>
        model.Leader.Rows.Select(row => row.Body).Prepend(model.Leader.ObjectiveTerms);

    private static bool HasSquare(Polynomial sum) => Array.Exists(sum.Products, term => term.First == term.Second);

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
}
