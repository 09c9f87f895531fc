namespace Bilevel;

/// <summary>A model, or a file that belongs to one, cannot be used. The message says where, why and what to do.</summary>
public sealed class ModelException : Exception
{
    /// <summary>States a fault, perhaps at a line of a file, with an excerpt to print below the message.</summary>
    public ModelException(string problem, string remedy, string? file = null, int? line = null, string? excerpt = null)
        : base(Compose(problem, remedy, file, line, excerpt)) => (Problem, Remedy, File, Line) = (problem, remedy, file, line);

    /// <summary>What is wrong.</summary>
    public string Problem { get; }

    /// <summary>What to do about it.</summary>
    public string Remedy { get; }

    /// <summary>The file at fault, if the model came from one.</summary>
    public string? File { get; }

    /// <summary>The line at fault, counted from 1, if there is one.</summary>
    public int? Line { get; }

    /// <summary>The same fault, placed in a file. The excerpt is printed below the message.</summary>
    internal ModelException At(string file, int? line, string? excerpt = null) => new(Problem, Remedy, file, line, excerpt);

    private static string Compose(string problem, string remedy, string? file, int? line, string? excerpt)
    {
        string place = file is null ? "" : line is null ? $"{file}: " : $"{file}:{line}: ";
        return $"{place}{problem} {remedy}{(excerpt is null ? "" : Environment.NewLine)}{excerpt}";
    }
}
