using Bilevel.Lp;

namespace Bilevel.Methods;

/// <summary>The random moves of <see cref="PriceAnnealing"/>, which stay within the leader's bounds and rows.</summary>
internal sealed class PriceMoves(Polyhedron domain, SplitMix random)
{
    private const int MostRepairs = 5;

    // A move's length is halved fewer times than this.
    private const int Octaves = 5;

    // The share of moves that keep the tight rows tight.
    private const double AlongRows = 0.9;

    private readonly double[] direction = new double[domain.Lower.Length];

    /// <summary>One of so many.</summary>
    public int Pick(int count) => (int)(random.NextDouble() * count);

    /// <summary>
    /// Fills in prices near x, on the scale at which a follower's reply gives way to another. False if there are none.
    /// </summary>
    public bool Propose(double[] x, PricedReply reply, PricedReply other, double[] trial)
    {
        Array.Clear(direction);
        reply.AddTo(direction, 1);
        other.AddTo(direction, -1);
        double squares = 0;
        foreach (double slope in direction)
        {
            squares += slope * slope;
        }

        int kind = Pick(3);
        int[] paid = (Pick(2) == 0 ? reply : other).Columns;
        double reach = squares > 0 ? Math.Abs(other.At(x) - reply.At(x)) / Math.Sqrt(squares) : 0;
        reach = reach > Tolerance.Negligible * domain.Scale ? reach : domain.Scale;
        double length = reach * Math.ScaleB(random.NextNormal(), -Pick(Octaves));
        x.CopyTo(trial, 0);
        if (kind == 0 && squares > 0)
        {
            for (int price = 0; price < x.Length; price++)
            {
                Shift(trial, price, length * direction[price] / Math.Sqrt(squares));
            }
        }
        else if (kind == 1 && paid.Length > 0)
        {
            Array.ForEach(paid, price => Shift(trial, price, length / Math.Sqrt(paid.Length)));
        }
        else
        {
            Shift(trial, paid.Length > 0 && Pick(4) > 0 ? paid[Pick(paid.Length)] : Pick(x.Length), length);
        }

        return Repair(x, trial);
    }

    private void Shift(double[] trial, int price, double change) =>
        trial[price] = Math.Clamp(trial[price] + change, domain.Lower[price], domain.Upper[price]);

    // Projects on one row after another.
    private bool Repair(double[] x, double[] trial)
    {
        bool keepsTight = random.NextDouble() < AlongRows;
        for (int round = 0; round < MostRepairs; round++)
        {
            bool holds = true;
            foreach (AffineFunction row in domain.Rows)
            {
                double slack = row.At(trial);
                if (slack < -domain.Slack || (round == 0 && keepsTight && slack > domain.Slack && row.At(x) <= 2 * domain.Slack))
                {
                    Project(row, slack, trial);
                    holds = false;
                }
            }

            if (holds)
            {
                return true;
            }
        }

        return false;
    }

    // Only the prices that have room move.
    private void Project(AffineFunction row, double slack, double[] trial)
    {
        double squares = 0;
        for (int k = 0; k < row.Columns.Length; k++)
        {
            double bound = (slack * row.Slopes[k] > 0 ? domain.Lower : domain.Upper)[row.Columns[k]];
            squares += trial[row.Columns[k]] == bound ? 0 : row.Slopes[k] * row.Slopes[k];
        }

        for (int k = 0; k < row.Columns.Length && squares > 0; k++)
        {
            Shift(trial, row.Columns[k], -slack * row.Slopes[k] / squares);
        }
    }
}
