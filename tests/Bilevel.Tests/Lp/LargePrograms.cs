using Bilevel.Lp;

namespace Bilevel.Tests.Lp;

/// <summary>Random sparse programs with up to a few hundred variables.</summary>
internal static class LargePrograms
{
    public static LinearProgram Large(Random random, int seed) => seed % 2 == 0 ? Market(random) : Scattered(random);

    /// <summary>Whole numbers around a feasible point, with every kind of bound.</summary>
    public static LinearProgram Scattered(Random random)
    {
        var (rows, columns, matrix) = (random.Next(40, 160), random.Next(40, 200), new SparseRows());
        for (int row = 0; row < rows; row++)
        {
            foreach (int column in Enumerable.Range(0, random.Next(7)).Select(_ => random.Next(columns)).Distinct())
            {
                matrix.Add(column, random.Next(1, 4) * (random.Next(2) == 0 ? 1 : -1));
            }

            matrix.EndRow();
        }

        var program = new LinearProgram(matrix.Build(columns));
        double[] point = [.. Enumerable.Range(0, columns).Select(_ => (double)random.Next(-2, 3))];
        for (int variable = 0; variable < program.Size; variable++)
        {
            double value = variable < columns ? point[variable] : program.Matrix.Activity(variable - columns, point);
            program.Lower[variable] = random.Next(6) == 0 ? double.NegativeInfinity : value - random.Next(3);
            program.Upper[variable] = random.Next(6) == 0 ? double.PositiveInfinity : value + random.Next(3);
            bool hasCost = variable < columns && double.IsFinite(program.Upper[variable] - program.Lower[variable]);
            program.Cost[variable] = hasCost || random.Next(60) == 0 ? random.Next(-3, 4) : 0;
        }

        return program;
    }

    /// <summary>A meshed strip of buses with free angles, limited flows, and a plant and shed load at each bus.</summary>
    public static LinearProgram Market(Random random, int leastBuses = 20)
    {
        int buses = random.Next(leastBuses, 90);
        (int From, int To)[] lines =
        [
            .. from bus in Enumerable.Range(1, buses - 1)
               from back in Enumerable.Range(1, Math.Min(bus, 3))
               where back == 1 || random.Next(3) == 0
               select (bus - back, bus),
        ];
        var (matrix, flows) = (new SparseRows(), 3 * buses);
        foreach (var (line, (from, to)) in lines.Index())
        {
            matrix.Add(from, -1);
            matrix.Add(to, 1);
            matrix.Add(flows + line, 0.05 + random.NextDouble());
            matrix.EndRow();
        }

        for (int bus = 0; bus < buses; bus++)
        {
            matrix.Add(buses + bus, 1);
            matrix.Add((2 * buses) + bus, 1);
            foreach (var (line, ends) in lines.Index().Where(line => line.Item.From == bus || line.Item.To == bus))
            {
                matrix.Add(flows + line, ends.To == bus ? 1 : -1);
            }

            matrix.EndRow();
        }

        var program = new LinearProgram(matrix.Build(flows + lines.Length));
        for (int bus = 0; bus < buses; bus++)
        {
            double load = 2 * random.NextDouble();
            (program.Lower[bus], program.Upper[bus]) = bus == 0 ? (0, 0) : (double.NegativeInfinity, double.PositiveInfinity);
            (program.Upper[buses + bus], program.Cost[buses + bus]) = (random.Next(4), 1 + random.NextDouble());
            (program.Upper[(2 * buses) + bus], program.Cost[(2 * buses) + bus]) = (load, 20 + random.NextDouble());
            program.Lower[program.Size - buses + bus] = program.Upper[program.Size - buses + bus] = load;
        }

        for (int flow = flows; flow < program.Columns; flow++)
        {
            program.Lower[flow] = -(program.Upper[flow] = random.Next(20) == 0 ? 0.5 : 20);
        }

        return program;
    }
}
