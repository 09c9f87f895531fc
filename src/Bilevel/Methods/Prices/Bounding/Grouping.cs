namespace Bilevel.Methods;

/// <summary>
/// Halves the followers again and again, keeping those together that are alike. A group gains where its members want the same
/// prices at different places. So a follower's features are the prices that it pays, and the direction from its replies of least
/// loss to its reply at the root. A search is as hard as the loss that is at stake in it, so the halves get equal stakes.
/// </summary>
internal static class Grouping
{
    // Beside the prices paid, which have the length 1.
    private const double DirectionLength = 0.3;

    // A follower's weight is its stake plus this share of the average one.
    private const double LeastWeight = 0.3;

    private const int Rounds = 8;

    /// <summary>The group of all followers.</summary>
    public static FollowerGroup Of(PricedFollower[] followers, RootShares root, Deadline deadline)
    {
        double[][] features = [.. followers.Zip(root.Shares, FeaturesOf)];
        double floor = LeastWeight * root.Stakes.Average() is > 0 and double share ? share : 1;
        double[] weights = Array.ConvertAll(root.Stakes, stake => stake + floor);
        return GroupOf([.. Enumerable.Range(0, followers.Length)]);

        FollowerGroup GroupOf(int[] members)
        {
            deadline.ThrowIfPassed();
            return new(members, members.Length < 2 ? [] : Array.ConvertAll(Halve(members, features, weights), GroupOf));
        }
    }

    private static double[] FeaturesOf(PricedFollower follower, double[] share)
    {
        double[] paid = Kernel.NewVector(share.Length), direction = Kernel.NewVector(share.Length);
        PricedReply[] sample = follower.Ranking.Sample();
        Array.ForEach(sample, reply => reply.AddTo(paid, 1.0 / sample.Length));
        foreach (int price in follower.Columns)
        {
            double atRoot = follower.Weight > 0 ? share[price] / follower.Weight : 0;
            (paid[price], direction[price]) = (1 + Math.Abs(paid[price] + atRoot), atRoot - paid[price]);
        }

        return [.. Scaled(paid, 1), .. Scaled(direction, DirectionLength)];
    }

    private static double[] Scaled(double[] vector, double length)
    {
        double old = Math.Sqrt(Kernel.Dot(vector, vector));
        return old > 0 ? Array.ConvertAll(vector, entry => entry * length / old) : vector;
    }

    // At the weighted median along the line between the halves' centres, which starts as that between two members far apart.
    private static int[][] Halve(int[] members, double[][] features, double[] weights)
    {
        int first = members.MinBy(member => Kernel.Dot(features[member], features[members[0]]));
        int second = members.MinBy(member => Kernel.Dot(features[member], features[first]));
        int[][] halves = [[first], [second]];
        for (int round = 0; round < Rounds; round++)
        {
            double left = halves[0].Sum(member => weights[member]), right = halves[1].Sum(member => weights[member]);
            double[] line = new double[features[first].Length];
            Array.ForEach(halves[0], member => Kernel.Add(line, -weights[member] / left, features[member]));
            Array.ForEach(halves[1], member => Kernel.Add(line, weights[member] / right, features[member]));
            int[] sorted = [.. members.OrderBy(member => Kernel.Dot(line, features[member]))];
            double rest = (members.Sum(member => weights[member]) / 2) - weights[sorted[0]];
            int cut = 1;
            while (cut < sorted.Length - 1 && weights[sorted[cut]] / 2 < rest)
            {
                rest -= weights[sorted[cut++]];
            }

            halves = [sorted[..cut], sorted[cut..]];
        }

        return halves;
    }
}
