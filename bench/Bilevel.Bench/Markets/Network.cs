using System.Globalization;
using Bilevel.Bench.Harness;

namespace Bilevel.Bench.Markets;

/// <summary>What a DC market needs of a MATPOWER case file. Power is in MW, and a plant's cost is a quadratic in it.</summary>
internal sealed record Network(Network.Bus[] Buses, Network.Plant[] Plants, Network.Line[] Lines)
{
    /// <summary>Reads the case of pglib-opf that has so many buses.</summary>
    public static Network Read(string folder, int buses)
    {
        string pattern = $"pglib_opf_case{buses}_*.m";
        string path = (Directory.Exists(folder) ? Directory.GetFiles(folder, pattern).Order().FirstOrDefault() : null)
            ?? throw new BenchmarkException(
                $"There is no {pattern} in {folder}. Copy it from GitHub's power-grid-lib/pglib-opf, or give --networks.");
        string[] lines = File.ReadAllLines(path);
        return new(
            [.. Table("bus", 3).Select(row => new Bus((int)row[0], Math.Max(0, row[2])))],
            [
                .. Table("gen", 9).Zip(Table("gencost", 6), (row, cost) => new Plant((int)row[0], row[8], cost[4], cost[5]))
                    .Where(plant => plant.Size > 0),
            ],
            [.. Table("branch", 6).Select(row => new Line((int)row[0], (int)row[1], Math.Abs(row[3]), row[5]))]);

        double[][] Table(string name, int width)
        {
            double[][] rows =
            [
                .. lines.SkipWhile(line => !line.StartsWith($"mpc.{name} = [", StringComparison.Ordinal)).Skip(1)
                    .TakeWhile(line => !line.StartsWith(']'))
                    .Select(line =>
                        Array.ConvertAll(line.Split(';')[0].Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries), Number)),
            ];
            return rows.Length > 0 && rows.All(row => row.Length >= width && row.All(double.IsFinite))
                ? rows
                : throw new BenchmarkException($"{path}: expected mpc.{name} with at least {width} numbers on each line.");
        }

        static double Number(string text) =>
            double.TryParse(text, CultureInfo.InvariantCulture, out double value) ? value : double.NaN;
    }

    internal sealed record Bus(int Number, double Load);

    internal sealed record Plant(int Bus, double Size, double QuadraticCost, double LinearCost);

    internal sealed record Line(int From, int To, double Reactance, double Rating, Variable? Switch = null);
}
