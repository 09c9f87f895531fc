using System.Runtime.InteropServices;
using static Bilevel.Native.Boundary;

namespace Bilevel.Native;

/// <summary>The functions that make a model and write one.</summary>
internal static unsafe class ModelFiles
{
    private const string Unnamed = "Model";

    [UnmanagedCallersOnly(EntryPoint = "bilevel_model_new")]
    internal static Code New(nint* model) => Guard(() => Target(model) = Handles.Add(new SharedModel(new(), Unnamed)));

    [UnmanagedCallersOnly(EntryPoint = "bilevel_model_read")]
    internal static Code Read(byte* path, byte* options, Callbacks* observer, nint* model) => Guard(() =>
    {
        ref nint handle = ref Target(model);
        using var caller = new Observer(observer);
        var (aux, data) = Options.ForReading(TextOrNull(options));
        Model read = ModelFile.ReadWith(Text(path), data, aux, caller.Warn, caller.Cancellation);
        handle = Handles.Add(new SharedModel(read, Path.GetFileName(Text(path))));
    });

    [UnmanagedCallersOnly(EntryPoint = "bilevel_model_parse")]
    internal static Code Parse(byte* text, byte* options, Callbacks* observer, nint* model) => Guard(() =>
    {
        ref nint handle = ref Target(model);
        using var caller = new Observer(observer);
        ModelData data = Options.ForReading(TextOrNull(options)) is (null, ModelData given)
            ? given
            : throw new BadArgumentException("The text of a .blp file takes no AUX file.");
        handle = Handles.Add(new SharedModel(ModelFile.ParseWith(Text(text), data, caller.Warn, caller.Cancellation), Unnamed));
    });

    [UnmanagedCallersOnly(EntryPoint = "bilevel_model_write")]
    internal static Code Write(nint model, byte* path, Callbacks* observer) => Guard(() =>
    {
        using var caller = new Observer(observer);
        Handles.Model(model).Read(own => ModelFile.Write(own, Text(path), caller.Warn));
    });

    [UnmanagedCallersOnly(EntryPoint = "bilevel_model_names")]
    internal static Code Names(nint model, nint* json) => Guard(() =>
        Handles.Model(model).Read(own => Target(json) = (nint)Return(Json.NamesOf(own))));
}
