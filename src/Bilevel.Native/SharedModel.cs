namespace Bilevel.Native;

/// <summary>A model that any thread may use. Many may read it at once, and it cannot be changed while one does.</summary>
/// <param name="model">The model.</param>
/// <param name="name">The title of its reports.</param>
internal sealed class SharedModel(Model model, string name)
{
    private readonly Lock gate = new();
    private int readers;

    public string Name => name;

    /// <summary>Counts the changes.</summary>
    public long Version { get; private set; }

    public void Change(Action<Model> change)
    {
        lock (gate)
        {
            if (readers > 0)
            {
                throw new BadArgumentException("The model cannot be changed while it is being solved or written.");
            }

            Version++;
            change(model);
        }
    }

    public void Read(Action<Model> read)
    {
        Count(1);
        try
        {
            read(model);
        }
        finally
        {
            Count(-1);
        }
    }

    private void Count(int more)
    {
        lock (gate)
        {
            readers += more;
        }
    }
}
