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

        // By place: the sizes of the terms that its move is the sum of.
        double[] sizes = Array.ConvertAll(direction, Math.Abs);
        foreach (var (place, row) in elimination.Solved)
        {
            sizes[place] = direction.Zip(row, (move, entry) => Math.Abs(move * entry)).Sum();
            direction[place] = -Kernel.Dot(direction, row);
        }

        return Array.TrueForAll(timeline.Equalities[0], row =>
        {
            Entry[] own = Array.FindAll(row.Terms, entry => entry.Column < timeline.ChosenCount);
            double miss = own.Sum(entry => entry.Value * direction[entry.Column]);
            return Math.Abs(miss) <= Tolerance.Tie * own.Sum(entry => Math.Abs(entry.Value) * sizes[entry.Column]);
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

        // Of a move that nothing can make up for, only rounding is left.
        double[] scaled = [.. direction.Zip(roots, (move, root) => Math.CopySign(root, move))];
        Project(scaled);
        for (int place = 0; place < direction.Length; place++)
        {
            direction[place] = Elimination.WithoutNoise(scaled[place], roots[place]) * roots[place];
        }

        void Project(double[] vector) => normals.ForEach(normal => Kernel.Add(vector, -Kernel.Dot(vector, normal), normal));
    }
}
