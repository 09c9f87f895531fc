using System.Collections.ObjectModel;

namespace Bilevel;

/// <summary>What replaces the data of a <c>.blp</c> file as it is read.</summary>
public sealed record ModelData
{
    /// <summary>
    /// Values by the name of a param, such as <c>water</c> or <c>half[3]</c>. Each is a number as a file would spell it, or a
    /// text.
    /// </summary>
    public IReadOnlyDictionary<string, string> Params { get; init; } = ReadOnlyDictionary<string, string>.Empty;

    /// <summary>CSV files by the name of a table. Their paths are relative to the working folder.</summary>
    public IReadOnlyDictionary<string, string> Tables { get; init; } = ReadOnlyDictionary<string, string>.Empty;

    /// <summary>
    /// The contents of CSV files by the name of a table, for data that are in no file. These go before all files. Each has
    /// commas, decimal points, its header first and only data below that.
    /// </summary>
    public IReadOnlyDictionary<string, string> TableTexts { get; init; } = ReadOnlyDictionary<string, string>.Empty;
}
