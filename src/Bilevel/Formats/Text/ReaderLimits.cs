namespace Bilevel.Formats;

/// <summary>The most that a reader takes. Each is far above real use, and docs/formats.md states them.</summary>
internal static class ReaderLimits
{
    /// <summary>Bytes in a file, packed or unpacked.</summary>
    public const long FileBytes = 2_000_000_000;

    /// <summary>Bytes that any gzip file may unpack to; beyond them <see cref="PackingRatio"/> applies.</summary>
    public const long FreelyUnpackedBytes = 64_000_000;

    /// <summary>Unpacked bytes for each packed one. Models reach about 20.</summary>
    public const int PackingRatio = 200;

    /// <summary>Bytes in a solution in JSON, which is held in memory whole.</summary>
    public const int JsonBytes = 256_000_000;

    /// <summary>Characters in a line.</summary>
    public const int LineLength = 32_000_000;

    /// <summary>Characters in a number, as written or as computed.</summary>
    public const int NumberLength = 2_000;

    /// <summary>Parentheses within each other.</summary>
    public const int Nesting = 200;

    /// <summary>Terms that multiplying out sums may make in one file.</summary>
    public const int ExpandedTerms = 5_000_000;

    /// <summary>Variables, rows, followers and values of params that indices may make in one file.</summary>
    public const int IndexedItems = 5_000_000;

    /// <summary>Terms that indices may make in one file.</summary>
    public const int IndexedTerms = 25_000_000;

    /// <summary>Members of sets that the loops of one file may visit.</summary>
    public const int IndexSteps = 100_000_000;

    public const int SetMembers = 2_000_000;

    /// <summary>Indices of one name or sum.</summary>
    public const int Indices = 20;

    /// <summary>Characters in a CSV file, which is held in memory whole.</summary>
    public const int TableCharacters = 100_000_000;
}
