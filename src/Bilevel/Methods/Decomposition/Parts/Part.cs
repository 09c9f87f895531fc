using Bilevel.Search;

namespace Bilevel.Methods;

/// <summary>
/// A piece of the program that is solved again and again, at other prices on its linking rows and under other decisions. Its
/// value is its cost less the prices times its activities, minimised and in the model's units. It keeps all its proposals.
/// </summary>
/// <param name="links">The linking rows in which it has entries, by quantity and in order.</param>
/// <param name="choices">Its choices, in order, so that the pairs come first.</param>
/// <param name="pairCount">How many of them are pairs.</param>
/// <param name="meter">Where its effort is counted.</param>
internal abstract class Part(int[] links, int[] choices, int pairCount, Meter meter) : IDisposable
{
    /// <summary>The effort of looking at one number.</summary>
    protected const int LookEffort = 3;

    private const int BytesPerProposal = 200;

    private readonly List<Proposal> pool = [];

    public int[] Links => links;

    public int[] Choices => choices;

    public int PairCount => pairCount;

    /// <summary>How many of its choices, the last ones, are ranges of continuous prices.</summary>
    public virtual int PriceCount => 0;

    /// <summary>The proposals that meet the decisions.</summary>
    public List<Proposal> Proposals { get; } = [];

    /// <summary>The linear programs solved so far.</summary>
    public long Iterations { get; protected set; }

    /// <summary>About the memory that it has come to take.</summary>
    public long Bytes { get; protected set; }

    /// <summary>Whether the last search was cut short by the end of the turn.</summary>
    public bool WasPaused { get; protected set; }

    /// <summary>The decisions on its own choices, which are numbered by their places in <see cref="Choices"/>.</summary>
    protected List<Literal> Required { get; private set; } = [];

    /// <summary>The least value among the proposals that are points.</summary>
    protected double Best { get; private set; }

    /// <summary>What each proposal takes to tell its positions.</summary>
    protected abstract long BytesOfPositions { get; }

    /// <summary>Takes on those of the decisions that are on its own choices, in place of the last ones.</summary>
    public void Restrict(List<Literal> decisions)
    {
        List<Literal> own = [];
        foreach (Literal decision in decisions)
        {
            if (Array.BinarySearch(choices, decision.Choice) is >= 0 and int place)
            {
                own.Add(decision with { Code = (2 * place) + (decision.Code & 1) });
            }
        }

        if (!own.SequenceEqual(Required))
        {
            Required = own;
            meter.Charge((long)LookEffort * pool.Count * own.Count);
            Proposals.Clear();
            Proposals.AddRange(pool.Where(proposal => own.TrueForAll(decision => Meets(proposal, decision))));
        }
    }

    /// <summary>
    /// Adds proposals until the best is within the tolerance of the least value, and returns a bound on that value.
    /// </summary>
    /// <param name="prices">By link. The array is kept, and must not change.</param>
    /// <param name="tolerance">In the model's units.</param>
    public double Minimise(double[] prices, double tolerance)
    {
        Best = double.PositiveInfinity;
        Proposals.ForEach(proposal => Best = proposal.IsRay ? Best : Math.Min(Best, proposal.ValueAt(prices)));
        meter.Charge((long)LookEffort * Proposals.Count * prices.Length);
        return Search(prices, tolerance);
    }

    /// <summary>The pair with the largest share of a mixture's duality gap; null if the mixture meets all pairs.</summary>
    public virtual Disagreement? DisagreementIn(List<(Proposal Proposal, double Weight)> used)
    {
        Disagreement? worst = null;
        for (int place = 0; place < pairCount; place++)
        {
            double dual = 0, primal = 0, lead = 0;
            foreach (var (proposal, weight) in used)
            {
                double position = weight * proposal.PositionOf(place);
                (dual, primal) = (dual + Math.Max(position, 0), primal + Math.Max(-position, 0));
                lead += weight * Math.Sign(position);
            }

            if (dual * primal > (worst?.Gap ?? 0))
            {
                worst = new(lead > 0 ? Literal.PrimalSide(choices[place]) : Literal.DualSide(choices[place]), dual * primal);
            }
        }

        return worst;
    }

    public virtual void Dispose()
    {
    }

    /// <inheritdoc cref="Minimise"/>
    protected abstract double Search(double[] prices, double tolerance);

    /// <summary>Keeps a proposal that meets the decisions, if it is a better point or a new ray.</summary>
    protected void Add(Proposal proposal, double[] prices)
    {
        double value = proposal.ValueAt(prices);
        if (proposal.IsRay ? !Proposals.Exists(known => known.Repeats(proposal, choices.Length)) : value < Best)
        {
            pool.Add(proposal);
            Proposals.Add(proposal);
            Best = proposal.IsRay ? Best : value;
            Bytes += BytesPerProposal + (sizeof(double) * links.Length) + BytesOfPositions;
        }
    }

    private bool Meets(Proposal proposal, Literal decision)
    {
        bool isPair = decision.Choice < pairCount;
        double limit = decision.Limit + (decision.Choice >= choices.Length - PriceCount && !decision.IsLowerBound ? 1 : 0);
        double excess = proposal.PositionOf(decision.Choice) - (isPair || proposal.IsRay ? 0 : limit);
        return (decision.IsLowerBound ? excess : -excess) >= (isPair ? 0 : -Tolerance.Integer);
    }
}
