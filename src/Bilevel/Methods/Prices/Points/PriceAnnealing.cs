namespace Bilevel.Methods;

/// <summary>
/// Simulated annealing with a <see cref="PriceWalk"/>, in runs of growing length that each start from the best prices so far.
/// </summary>
internal sealed class PriceAnnealing
{
    private const int FirstMovesPerPrice = 50;
    private const int MovesPerStep = 100;
    private const double Lengthening = 1.5;

    private readonly PriceWalk walk;
    private readonly PricePoints points;
    private double[] best;
    private long length;
    private long made;

    public PriceAnnealing(PriceWalk walk, double[] start, PricePoints points)
    {
        (this.walk, this.points, length) = (walk, points, FirstMovesPerPrice * start.Length);
        walk.GoTo(start);
        (best, BestValue) = (start, walk.Value);
        EndRun();
    }

    /// <summary>An estimate of the best value that was met.</summary>
    public double BestValue { get; private set; }

    public void Step()
    {
        walk.Move(MovesPerStep, heat: 1 - ((double)made / length));
        made += MovesPerStep;
        if (made >= length)
        {
            EndRun();
            (made, length) = (0, (long)(length * Lengthening));
        }
    }

    private void EndRun()
    {
        if (walk.Polish() is var (replies, prices, value))
        {
            Note(prices, value);
            points.Propose(replies, value);
        }

        if (points.Best is var (found, proved))
        {
            Note(found, proved);
        }

        walk.GoTo(best);
    }

    private void Note(double[] prices, double value) =>
        (best, BestValue) = value < BestValue ? (prices, value) : (best, BestValue);
}
