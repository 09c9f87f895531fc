using System.Globalization;

namespace Bilevel.Distributed;

/// <summary>
/// A point in a split folder. Its file is named after its objective, minimised and in the model's units, so writers never meet
/// and readers open only what would be an improvement.
/// </summary>
/// <param name="Values">The model's variables, which any release can read. In format 1 the other quantities follow them.</param>
/// <param name="Others">The other quantities of the KKT system, which only the program that found the point can read.</param>
/// <param name="Ray">A direction of all the quantities, if the model is unbounded.</param>
internal sealed record StoredPoint(double[] Values, double[]? Others = null, double[]? Ray = null)
{
    private const string Extension = ".json";

    public static string PathOf(string folder, double objective) =>
        Path.Join(folder, objective.ToString(CultureInfo.InvariantCulture) + Extension);

    /// <summary>The files of a folder of points, the best first.</summary>
    public static IEnumerable<(string Path, double Objective)> FilesIn(string folder) =>
        from path in Directory.Exists(folder) ? Directory.EnumerateFiles(folder, $"*{Extension}") : []
        let objective =
            double.TryParse(Path.GetFileNameWithoutExtension(path), CultureInfo.InvariantCulture, out double number)
                ? number
                : double.NaN
        where objective < double.PositiveInfinity
        orderby objective
        select (path, objective);

    /// <summary>Null if the file is missing or damaged.</summary>
    public static StoredPoint? Read(string path) =>
        SplitFolder.Read<StoredPoint>(path) is StoredPoint point
            && point.Values.Concat(point.Others ?? []).Concat(point.Ray ?? []).All(double.IsFinite)
            ? point
            : null;
}
