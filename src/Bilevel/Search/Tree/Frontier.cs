namespace Bilevel.Search;

/// <summary>A part of the search: all that meets these literals, none of it better than the bound.</summary>
/// <param name="Literals">The decisions that lead to it, and what they imply.</param>
/// <param name="Bound">In the program's units.</param>
/// <param name="Branch">Its place in the tree, if the search is logged.</param>
internal sealed record Node(Literal[] Literals, double Bound, Branch? Branch = null);

/// <summary>The nodes that wait for a worker, best bound first, and a bound on what each worker still has open.</summary>
/// <param name="workers">The most workers.</param>
/// <param name="budget">The bytes that waiting nodes may take.</param>
internal sealed class Frontier(int workers, long budget)
{
    private const int BytesPerNode = 144;
    private const int BytesPerLiteral = 12;

    private readonly PriorityQueue<Node, double> nodes = new();
    private readonly double[] workerBounds = Arrays.Filled(workers, double.PositiveInfinity);
    private readonly bool[] isBusy = new bool[workers];
    private long bytes;
    private volatile int waiting;
    private volatile bool isClosed;

    /// <summary>Whether a worker waits and there is nothing for it.</summary>
    public bool IsHungry => waiting > nodes.Count;

    public int Count => nodes.Count;

    public bool HasRoom => bytes < budget;

    /// <summary>Whether the search is over or paused, whatever nodes are left.</summary>
    public bool IsClosed => isClosed;

    /// <summary>The least bound among the waiting nodes.</summary>
    public double WaitingBound { get; private set; } = double.PositiveInfinity;

    /// <summary>The least bound of all that is open.</summary>
    public double Bound
    {
        get
        {
            lock (nodes)
            {
                double bound = WaitingBound;
                Array.ForEach(workerBounds, own => bound = Math.Min(bound, own));
                return bound;
            }
        }
    }

    public void Add(Node node)
    {
        lock (nodes)
        {
            nodes.Enqueue(node, node.Bound);
            bytes += Size(node);
            WaitingBound = nodes.Peek().Bound;
            Monitor.Pulse(nodes);
        }
    }

    /// <summary>States a bound on all that a worker has open. What it hands over must be added first.</summary>
    public void Report(int worker, double bound) => Volatile.Write(ref workerBounds[worker], bound);

    /// <summary>The next node for a worker that has finished its last; null once no work is left or can appear.</summary>
    public Node? Take(int worker)
    {
        lock (nodes)
        {
            (workerBounds[worker], isBusy[worker]) = (double.PositiveInfinity, false);
            while (!isClosed && nodes.Count == 0 && Array.IndexOf(isBusy, true) >= 0)
            {
                waiting++;
                Monitor.Wait(nodes);
                waiting--;
            }

            if (isClosed || !nodes.TryDequeue(out Node? node, out _))
            {
                Close();
                return null;
            }

            (workerBounds[worker], isBusy[worker]) = (node.Bound, true);
            bytes -= Size(node);
            WaitingBound = nodes.Count > 0 ? nodes.Peek().Bound : double.PositiveInfinity;
            return node;
        }
    }

    /// <summary>The waiting nodes, once the workers have stopped.</summary>
    public Node[] Remaining() => [.. nodes.UnorderedItems.Select(item => item.Element).OrderBy(node => node.Bound)];

    /// <summary>Lets workers come back after <see cref="Close"/>.</summary>
    public void Reopen() => isClosed = false;

    /// <summary>Sends all workers home.</summary>
    public void Close()
    {
        lock (nodes)
        {
            isClosed = true;
            Monitor.PulseAll(nodes);
        }
    }

    private static long Size(Node node) => BytesPerNode + ((long)BytesPerLiteral * node.Literals.Length);
}
