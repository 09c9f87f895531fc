using Bilevel.Modeling;

namespace Bilevel.Tests.Oracle;

/// <summary>Moves a model's numbers in a far digit, as rounded data does, so that what was alike or zero is not quite.</summary>
internal sealed class NearNumbers(int seed, int firstDigit, int lastDigit)
{
    private readonly Random random = new(seed);

    /// <summary>Adds near copies of one or two rows, each an equality or one side.</summary>
    public Model WithCopies(Model model)
    {
        for (int copies = model.Rows.Count > 0 ? random.Next(1, 3) : 0; copies > 0; copies--)
        {
            Row row = model.Rows[random.Next(model.Rows.Count)];
            Number side = double.IsFinite(row.Lower) ? row.ExactLower : double.IsFinite(row.Upper) ? row.ExactUpper : 0;
            Polynomial body = Nearly(row.Body);
            int kind = random.Next(3);
            row.Level.AddRow(
                $"copy{copies}", body, kind == 0 ? double.NegativeInfinity : side, kind == 1 ? double.PositiveInfinity : side);
        }

        return model;
    }

    /// <summary>A copy in which the followers' entries are moved, or else their bounds and limits.</summary>
    public Model WithMovedFollowers(Model plain)
    {
        bool movesEntries = random.Next(2) == 0;
        return Copy(plain, row => movesEntries && !row.Level.IsLeader ? Nearly(row.Body) : row.Body, movesLimits: !movesEntries);
    }

    /// <summary>A copy in which the rows have traces of bounded variables that they lacked.</summary>
    public Model WithNoise(Model plain)
    {
        return Copy(plain, row => Polynomial.Of([.. row.Body.Terms, .. Traces(row)]), movesLimits: false);

        IEnumerable<Term> Traces(Row row) =>
            from own in plain.Variables
            where double.IsFinite(own.Upper - own.Lower) && (own.Level == row.Level || own.Level.IsLeader)
            let symbol = Symbol.OfVariable(own.Index)
            where !row.Body.Terms.Any(term => term.First == symbol)
            select new Term(Step(), symbol);
    }

    private Model Copy(Model plain, Func<Row, Polynomial> bodyOf, bool movesLimits)
    {
        var model = new Model();
        Dictionary<Level, Level> levels = plain.Followers.ToDictionary(level => level, level => model.AddFollower(level.Name));
        levels[plain.Leader] = model.Leader;
        foreach (Variable variable in plain.Variables)
        {
            var (lower, upper) = Limits(variable.Level, variable.ExactLower, variable.ExactUpper);
            levels[variable.Level].Declare(variable.Name, lower, upper, variable.IsInteger);
        }

        foreach (Row row in plain.Rows)
        {
            var (lower, upper) = Limits(row.Level, row.ExactLower, row.ExactUpper);
            levels[row.Level].AddRow(row.Name, bodyOf(row), lower, upper);
        }

        foreach (var (level, copy) in levels)
        {
            copy.SetObjective(level.Sense, level.ObjectiveTerms);
        }

        return model;

        (Number, Number) Limits(Level level, Number lower, Number upper)
        {
            var (least, most) = movesLimits && !level.IsLeader ? (Moved(lower), Moved(upper)) : (lower, upper);
            return (least, lower == upper ? least : most);
        }
    }

    private Number Moved(Number limit) => double.IsFinite(limit.Value) ? limit + Step() : limit;

    private Polynomial Nearly(Polynomial sum) =>
        Polynomial.Of([.. sum.Terms.Select(term => term with { Coefficient = term.Coefficient * (1 + Step()) })]);

    private Number Step() => random.Next(2) * random.Next(-3, 4) * HarshModels.Ten(-random.Next(firstDigit, lastDigit + 1));
}
