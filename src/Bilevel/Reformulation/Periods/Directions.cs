namespace Bilevel.Reformulation;

/// <summary>
/// Makes a move of a period's chosen places keep its equalities. A direction is a padded vector by such a place.
/// </summary>
internal static class Directions
{
    /// <summary>
    /// Changes a direction that nearly keeps the equalities into one that does. False if it still misses one by more than
    /// rounding, as it may after a badly conditioned elimination.
    /// </summary>
    public static bool TryRepair(double[] direction, Timeline timeline, Elimination elimination)
    {
        foreach (int place in elimination.Solved.Keys)
        {
            direction[place] = 0;
        }

        Balance(direction, elimination.Balances);
        foreach (var (place, row) in elimination.Solved)
        {
            direction[place] = -Kernel.Dot(direction, row);
        }

        double largest = direction.Max(Math.Abs);
        return Array.TrueForAll(timeline.Equalities[0], row =>
        {
            Entry[] own = Array.FindAll(row.Terms, entry => entry.Column < timeline.ChosenCount);
            double miss = own.Sum(entry => entry.Value * direction[entry.Column]);
            return Math.Abs(miss) <= Tolerance.Tie * largest * own.Max(entry => Math.Abs(entry.Value));
        });
    }

    // The projection in the unknowns move / root of |move|, by Gram and Schmidt. So each move changes in proportion to its size,
    // and what does not move stays still.
    private static void Balance(double[] direction, List<double[]> balances)
    {
        double[] roots = Array.ConvertAll(direction, move => Math.Sqrt(Math.Abs(move)));
        List<double[]> normals = [];
        foreach (double[] balance in balances)
        {
            double[] normal = [.. roots.Zip(balance, (root, entry) => root * entry)];
            double before = Kernel.Dot(normal, normal);
            Project(normal);
            if (Kernel.Dot(normal, normal) is var squares && squares > Tolerance.Tie * before)
            {
                normals.Add(Array.ConvertAll(normal, entry => entry / Math.Sqrt(squares)));
            }
        }

        // A move that nothing can make up for is left as rounding, and becomes zero.
        double[] scaled = [.. direction.Zip(roots, (move, root) => Math.CopySign(root, move))];
        Project(scaled);
        for (int place = 0; place < direction.Length; place++)
        {
            direction[place] = Math.Abs(scaled[place]) > Tolerance.Zero * roots[place] ? scaled[place] * roots[place] : 0;
        }

        void Project(double[] vector) => normals.ForEach(normal => Kernel.Add(vector, -Kernel.Dot(vector, normal), normal));
    }
}
