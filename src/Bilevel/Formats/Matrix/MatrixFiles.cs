namespace Bilevel.Formats;

/// <summary>Writes MPS and LP files, with an AUX file for a bilevel model and without one for a single level.</summary>
internal static class MatrixFiles
{
    public static void WriteWithAux(Model model, ModelPath path, Action<string>? onWarning)
    {
        var flat = new Flattening(model, path);
        string lists = AuxWriter.Lists(flat.Program, flat.Follower);
        string auxPath = PlaceForAux(path, lists, flat.Warnings);

        // Both are whole on the disk before either replaces an older file.
        using AtomicFile modelFile = AtomicFile.PrepareText(path.Full, writer => WriteProgram(flat.Program, path, writer));
        using AtomicFile auxFile = AtomicFile.PrepareText(auxPath, writer => writer.Write(lists + AuxWriter.Reference(path)));
        modelFile.Commit();
        auxFile.Commit();
        flat.Warnings.ForEach(warning => onWarning?.Invoke($"{path.Full}: {warning}"));
    }

    /// <summary>Writes a model that has a leader only, in which at most one variable of each pair may differ from zero.</summary>
    /// <exception cref="ModelException">
    /// The path is no MPS or LP file or cannot be written, or the model has a product.
    /// </exception>
    public static void WriteSingleLevel(Model model, IEnumerable<(Variable First, Variable Second)> sos1Pairs, string path)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(model.Followers.Count, 0);
        ModelPath parts = ModelPath.Of(path);
        if (parts.Format == ModelFormat.Blp)
        {
            throw new ModelException(
                "A single-level program is written as MPS or LP.", "Name a file that ends in .mps or .lp.", path);
        }

        FlatProgram program = new Flattening(model, parts).Program;
        program.Sos1Sets.AddRange(sos1Pairs.Select(pair => new List<int> { pair.First.Index, pair.Second.Index }));
        AtomicFile.WriteText(path, writer => WriteProgram(program, parts, writer));
    }

    private static void WriteProgram(FlatProgram program, ModelPath path, TextWriter writer)
    {
        if (path.Format == ModelFormat.Mps)
        {
            new MpsWriter(program, writer).Write(path.ModelName);
        }
        else
        {
            new LpWriter(program, writer).Write();
        }
    }

    /// <summary>Converting a.mps to a.lp must neither replace nor hide the AUX file of a.mps.</summary>
    private static string PlaceForAux(ModelPath path, string lists, List<string> warnings)
    {
        ModelPath? rival = path.Namesakes().FirstOrDefault(
            other => other.FindAux() is { } aux && aux != other.OwnAux && !Starts(aux, lists));
        if (rival is not null)
        {
            warnings.Add(
                $"The AUX file is {Path.GetFileName(path.OwnAux)}, so that {Path.GetFileName(rival.Full)} keeps its own.");
        }

        return rival is not null || File.Exists(path.OwnAux) ? path.OwnAux : path.UsualAux;
    }

    private static bool Starts(string path, string text)
    {
        try
        {
            using var reader = new StreamReader(path);
            char[] start = new char[text.Length];
            return reader.ReadBlock(start) == text.Length && start.AsSpan().SequenceEqual(text);
        }
        catch (Exception e) when (AtomicFile.IsFileFault(e))
        {
            return false;
        }
    }
}
