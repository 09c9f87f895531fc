using Bilevel.Formats;

namespace Bilevel;

/// <summary>Reads and writes models as <c>.blp</c> files, and as MPS or LP files with an AUX file.</summary>
public static class ModelFile
{
    /// <summary>Reads a model. Integrality is kept as the file states it.</summary>
    /// <param name="path">A file that ends in .blp, .mps or .lp, in any case, perhaps followed by .gz.</param>
    /// <param name="auxPath">The AUX file of an MPS or LP file; by default the .aux or .txt file beside it.</param>
    /// <param name="onWarning">Is told where readers disagree about the file, and what was done.</param>
    /// <param name="cancellationToken">Stops the reading.</param>
    /// <exception cref="ModelException">A file cannot be read, or is no valid model.</exception>
    /// <exception cref="OperationCanceledException">The reading was stopped.</exception>
    public static Model Read(
        string path, string? auxPath = null, Action<string>? onWarning = null, CancellationToken cancellationToken = default) =>
        ReadWith(path, new(), auxPath, onWarning, cancellationToken);

    /// <summary>As <see cref="Read"/>, with other values for some params of a .blp file, or other files for its tables.</summary>
    /// <exception cref="ModelException">A file cannot be read or is no valid model, or has no such param or table.</exception>
    /// <exception cref="OperationCanceledException">The reading was stopped.</exception>
    public static Model ReadWith(
        string path,
        ModelData data,
        string? auxPath = null,
        Action<string>? onWarning = null,
        CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(path);
        ArgumentNullException.ThrowIfNull(data);
        var reading = new Reading(onWarning, cancellationToken);
        var parts = ModelPath.Of(path);
        if (parts.Format == ModelFormat.Blp)
        {
            return auxPath is null
                ? BlpReader.Read(pass => TextSource.Open(path, pass), Path.GetDirectoryName(path)!, data, reading)
                : throw new ModelException(
                    "A .blp file states its own followers and takes no AUX file.", "Leave the AUX file out.", path);
        }

        if (data.Params.Count + data.Tables.Count + data.TableTexts.Count > 0)
        {
            throw new ModelException("Only a .blp file has params and tables to replace.", "Leave the replacements out.", path);
        }

        FlatProgram program = parts.Format == ModelFormat.Mps ? MpsReader.Read(path, reading) : LpReader.Read(path, reading);
        auxPath ??= parts.FindAux() ?? throw new ModelException(
            $"There is no AUX file beside the model, such as {Path.GetFileName(parts.UsualAux)}, to say what is the follower's.",
            "Put one there or name it with auxPath. For no follower, it holds 'N 0' and 'M 0'.",
            path);
        using TextSource aux = TextSource.Open(auxPath, reading);
        return ModelAssembly.Build(program, FlatFollower.Read(aux, program), path, reading);
    }

    /// <summary>
    /// The AUX file that <see cref="Read"/> takes if none is named; null if there is none, and for a .blp file.
    /// </summary>
    /// <exception cref="ModelException">The name does not tell a model's format.</exception>
    public static string? FindAux(string path)
    {
        ArgumentNullException.ThrowIfNull(path);
        return ModelPath.Of(path) is { Format: not ModelFormat.Blp } parts ? parts.FindAux() : null;
    }

    /// <summary>The CSV files that <see cref="ReadWith"/> reads for the tables of a .blp file; none for another format.</summary>
    /// <exception cref="ModelException">The model cannot be read as far as its first section.</exception>
    public static IReadOnlyList<string> FindTables(string path, ModelData? data = null)
    {
        ArgumentNullException.ThrowIfNull(path);
        using TextSource? source = ModelPath.Of(path).Format == ModelFormat.Blp ? TextSource.Open(path, new()) : null;
        return source is null ? [] : BlpReader.TableFiles(source, Path.GetDirectoryName(path)!, data ?? new());
    }

    /// <summary>Reads a model from text in the <c>.blp</c> format. Its tables are relative to the working folder.</summary>
    /// <exception cref="ModelException">The text is no valid model.</exception>
    public static Model Parse(string text) => ParseWith(text, new());

    /// <summary>As <see cref="Parse"/>, with what <see cref="ReadWith"/> takes.</summary>
    /// <exception cref="ModelException">The text is no valid model, or has no such param or table.</exception>
    /// <exception cref="OperationCanceledException">The reading was stopped.</exception>
    public static Model ParseWith(
        string text, ModelData data, Action<string>? onWarning = null, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(text);
        ArgumentNullException.ThrowIfNull(data);
        return BlpReader.Read(pass => TextSource.Of("<text>", text, pass), folder: "", data, new(onWarning, cancellationToken));
    }

    /// <summary>Writes a model so that <see cref="Read"/> gives an equal one. Files are replaced atomically.</summary>
    /// <param name="model">The model.</param>
    /// <param name="path">
    /// Ends in .blp, .mps or .lp, perhaps followed by .gz. An MPS or LP file gets its AUX file beside it.
    /// </param>
    /// <param name="onWarning">Is told what other solvers will see differently.</param>
    /// <exception cref="ModelException">The format cannot hold the model, or a file cannot be written.</exception>
    public static void Write(Model model, string path, Action<string>? onWarning = null)
    {
        ArgumentNullException.ThrowIfNull(model);
        ArgumentNullException.ThrowIfNull(path);
        var parts = ModelPath.Of(path);
        if (parts.Format == ModelFormat.Blp)
        {
            AtomicFile.WriteText(path, writer => new BlpWriter(model, writer).Write());
        }
        else
        {
            MatrixFiles.WriteWithAux(model, parts, onWarning);
        }
    }
}
