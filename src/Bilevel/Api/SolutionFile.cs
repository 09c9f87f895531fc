using Bilevel.Api;
using Bilevel.Formats;

namespace Bilevel;

/// <summary>Writes results in BOBILib's JSON, and reads points from that and from simpler files.</summary>
public static class SolutionFile
{
    /// <summary>
    /// Writes a result, and replaces the file atomically. As BOBILib has it, <c>objective_value</c> is minimised.
    /// </summary>
    /// <param name="result">The result of solving the model.</param>
    /// <param name="model">The model.</param>
    /// <param name="name">The name of the instance.</param>
    /// <param name="path">The file to write; it is packed if the name ends in .gz.</param>
    /// <exception cref="ModelException">The file cannot be written.</exception>
    public static void Write(Result result, Model model, string name, string path)
    {
        ArgumentNullException.ThrowIfNull(result);
        ArgumentNullException.ThrowIfNull(model);
        ArgumentNullException.ThrowIfNull(name);
        ArgumentNullException.ThrowIfNull(path);
        if (result.Solution is { } solution && solution.Model != model)
        {
            throw new ArgumentException("The result belongs to another model.", nameof(result));
        }

        AtomicFile.Write(path, stream => BobilibJson.Write(result, model, name, stream));
    }

    /// <summary>
    /// Writes each of <see cref="Solution.Tables"/> as a CSV file such as <c>run.csv</c>, with a column for each index and then
    /// <c>value</c> or <c>dual</c>. Each file is replaced atomically.
    /// </summary>
    /// <param name="solution">The point.</param>
    /// <param name="folder">It is created if need be.</param>
    /// <param name="inUse">Files that must not be replaced, such as the model's own tables. Nulls are skipped.</param>
    /// <returns>The paths, in the order of the tables.</returns>
    /// <exception cref="ModelException">A file cannot be written or is in use.</exception>
    public static IReadOnlyList<string> WriteTables(Solution solution, string folder, params string?[] inUse)
    {
        ArgumentNullException.ThrowIfNull(solution);
        ArgumentException.ThrowIfNullOrEmpty(folder);
        return TableFiles.Write(solution.Tables, folder, inUse);
    }

    /// <summary>
    /// Reads a point from BOBILib's JSON, the output of <c>bilevel solve --json</c>, a JSON object of names and numbers, or
    /// lines of <c>name value</c> or <c>name = value</c>.
    /// </summary>
    /// <exception cref="ModelException">The file cannot be read, or holds no point.</exception>
    public static ClaimedPoint Read(string path)
    {
        ArgumentNullException.ThrowIfNull(path);
        using TextSource source = TextSource.Open(path, new());
        while (source.TryReadLine(out ReadOnlySpan<char> line))
        {
            int position = 0;
            ReadOnlySpan<char> word = Fields.Next(line, ref position);
            if (word is not ([] or ['#', ..] or ['/', '/', ..]))
            {
                return word[0] is '{' or '[' ? PointJsonReader.Read(line, source) : PointListReader.Read(line, source);
            }
        }

        throw source.Error("The file holds no values.", "Write a line 'name = value' for each variable.");
    }
}
