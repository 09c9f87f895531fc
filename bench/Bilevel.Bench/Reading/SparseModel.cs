using Bilevel.Modeling;

namespace Bilevel.Bench.Reading;

/// <summary>A square model with ten decimals a row, in random columns.</summary>
internal static class SparseModel
{
    private const int RowLength = 10;

    /// <summary>Each row draws its columns from the <paramref name="band"/> that follow the diagonal.</summary>
    public static Model Create(int nonZeros, int band)
    {
        var random = new Random(1);
        int size = Math.Max(nonZeros / RowLength, RowLength);
        var model = new Model();
        Level[] levels = [model.Leader, model.AddFollower()];
        for (int k = 0; k < size; k++)
        {
            levels[k % 2].AddVariable($"x{k:D7}", 0, random.Next(1, 100));
        }

        for (int k = 0; k < size; k++)
        {
            HashSet<int> columns = [];
            while (columns.Count < RowLength)
            {
                columns.Add((k + random.Next(Math.Min(band, size))) % size);
            }

            levels[k % 2].AddRow($"r{k:D7}", Sum(columns), double.NegativeInfinity, random.Next(1, 1000));
        }

        foreach (Level level in levels)
        {
            level.SetObjective(Sense.Minimize, Sum(level.Variables.Select(variable => variable.Index)));
        }

        return model;

        Polynomial Sum(IEnumerable<int> columns) =>
            Polynomial.Of([.. columns.Select(column => new Term(random.Next(1, 10_000) / 100.0, Symbol.OfVariable(column)))]);
    }
}
