namespace Bilevel.Tests.Reformulation;

/// <summary>
/// Quadratic problems with linear rows from the literature, under the names and with the optima of BASBLib and BOLIB.
/// </summary>
public class PublishedConvexTests
{
    private const string First = "13.24 a + 1.08 b - 4.32 c - 1.44 d", Second = "1.08 a + 10.36 b - 1.44 c - 0.48 d";

    // The optimum has as many decimals as were published, and the statements end with semicolons.
    public static TheoryData<string, double, int, string> Problems => new()
    {
        {
            "as_1984_01", 0, 9, "var a, b in [0, 50]; minimize 2 a + 2 b - 3 y - 3 z - 60; a + b + y - 2 z <= 40; follower;"
            + "var y, z in [-10, 20]; minimize (y - a + 20)^2 + (z - b + 20)^2; 2 y - a <= -10; 2 z - b <= -10"
        },
        {
            "b_1991_02", 2, 9,
            "var x in [2, 4]; minimize x + z; follower; var y, z in [0, 10]; minimize 2 y + x * z; y + z >= x + 4"
        },
        {
            "b_1988_01", 17, 9, "var x in [0, 10]; minimize (x - 5)^2 + (2 y + 1)^2; follower; var y in [0, 10];"
            + "minimize (y - 1)^2 - 1.5 x * y; 3 x - y >= 3; x - 0.5 y <= 4; x + y <= 7"
        },
        {
            "b_1998_02", 0, 9, "var a, b in [0, 1]; minimize ((a - 0.8)^2 + (b - 0.2)^2 + (y - 1)^2) / 2; follower;"
            + "var y in [0, 1]; minimize y^2 / 2 - (1 + a - 2 b) * y"
        },
        {
            "b_1998_03", 0, 9, "var a, b in [0, 1]; minimize ((a - 1)^2 + (b - 0.4)^2 + (y - 0.8)^2) / 2; follower;"
            + "var y in [0, 1]; minimize y^2 / 2 - (1 + a - 3 b) * y"
        },
        {
            "b_1998_04", 81.33, 2, "var x in [-100, 100]; minimize (x - 1)^2 + (y - 1)^2; follower; var y in [-100, 100];"
            + "minimize y^2 / 2 + (500 - 50 x) * y"
        },
        {
            "b_1998_05", 1, 9, "var x in [-100, 100]; minimize (x - 1)^2 + (y - 1)^2; follower; var y in [0, 100];"
            + "minimize y^2 / 2 + (500 - 50 x) * y"
        },
        {
            "b_1998_07", -1.41, 2, "var x in [0, 10]; minimize (x - 1)^2 + 2 y^2 - 2 x; follower; var y, z in [0, 10];"
            + "minimize (2 y - 4)^2 + (2 z - 1)^2 + x * y; 4 x + 5 y + 4 z <= 12; 4 x - 4 y + 5 z <= 4; 4 x + 5 y - 4 z >= 4;"
            + "4 y + 5 z - 4 x <= 4"
        },
        {
            "cw_1990_02", 5, 9, "var x in [0, 8]; minimize (x - 3)^2 + (y - 2)^2; follower; var y in [0, 8]; minimize (y - 5)^2;"
            + "y - 2 x <= 1; x - 2 y <= -2; x + 2 y <= 14"
        },
        {
            "d_1978_01", -1, 9, "var a, b in [0, 10]; minimize a^2 - 2 a + b^2 - 2 b + y^2 + z^2; follower;"
            + "var y, z in [0.5, 1.5]; minimize (y - a)^2 + (z - b)^2"
        },
        {
            "d_2000_01", 0, 9, "var x in [-0.5, 10]; minimize (y - x + 1)^2; follower; var y in [-10, 11]; minimize x * y;"
            + "x + y >= 0; y - x <= 1"
        },
        {
            "fl_1995_01", -2.25, 9, "var a, b in [0, 10]; minimize a^2 - 3 a + b^2 - 3 b + y^2 + z^2; follower;"
            + "var y, z in [0.5, 1.5]; minimize (y - a)^2 + (z - b)^2"
        },
        { "lmp_1987_01", 0, 9, "var x in [0, 1]; minimize (1 - x) / 2 + x * y; follower; var y in [0, 1]; minimize (x - 1) * y" },
        {
            "sa_1981_01", 100, 9, "var x in [0, 15]; minimize x^2 + (y - 10)^2; y <= x; follower; var y in [0, 20];"
            + "minimize (x + 2 y - 30)^2; x + y <= 20"
        },
        {
            "sa_1981_02", 225, 9, "var a in [0, 25]; var b in [0, 15]; minimize (a - 30)^2 + (b - 20)^2 - 20 y + 20 z;"
            + "a + 2 b >= 30; a + b <= 25; follower; var y, z in [0, 10]; minimize (a - y)^2 + (b - z)^2"
        },
        {
            "sc_1998_01", 9, 9, "var x in [0, 8]; minimize (x - 3)^2 + (y - 2)^2; y - 2 x <= 1; x - 2 y <= -2; x + 2 y <= 14;"
            + "follower; var y in [0, 10]; minimize (y - 5)^2"
        },
        {
            "tmh_2007_01", 22.5, 9, "var x in [0, 10]; minimize x^2 + y^2; follower; var y in [0, 10]; maximize y;"
            + "3 x + y <= 15; x + y <= 7; x + 3 y <= 15"
        },
        {
            "y_1996_02", 1.5, 9,
            "var x in [0, 1]; minimize (3 - 4 x) * y + 2 x + 1; follower; var y in [0, 1]; minimize (4 x - 1) * y - 2 x - 2"
        },
        {
            "CalamaiVicente1994a", 0, 9,
            "var x; minimize ((x - 1)^2 + y^2) / 2; follower; var y; minimize y / 2 - x * y; x - y <= 1; x + y >= 1; x + y <= 1"
        },
        {
            "CalamaiVicente1994b", 0.3125, 9, "var a, b, c, d;"
            + "minimize ((a - 1)^2 + (b - 1)^2 + (c - 1)^2 + (d - 1)^2 + y^2 + z^2) / 2; follower; var y, z;"
            + "minimize (y^2 + z^2) / 2 - a * y - b * z; a - y <= 1; b - z <= 1; 1 <= a + y <= 1.5; 1 <= b + z <= 3"
        },
        {
            "CalamaiVicente1994c", 0.3125, 9, "var a, b, c, d; minimize 98.6 a^2 + 55.4 b^2 + 151.4 c^2 + 194.6 d^2 + 32.4 a * b"
            + " - 129.6 a * c - 43.2 a * d - 43.2 b * c - 14.4 b * d - 32.4 c * d + 50 y^2 + 50 z^2"
            + " - 8.56 a - 9.52 b - 9.92 c - 16.64 d + 2; follower; var y, z; minimize 50 y^2 + 50 z^2"
            + $" - 10 * ({First}) * y - 10 * ({Second}) * z; {First} - 10 y <= 1; {Second} - 10 z <= 1;"
            + $"1 <= {First} + 10 y <= 1.5; 1 <= {Second} + 10 z <= 3"
        },

        // For b and e, BOLIB has -7.56 and -3.15 as the best values known. A grid over the leader confirms the lower ones here.
        { "Outrata1990Ex1a", -8.92, 2, Outrata("0.1", "(y^2 - 4 y * z + 5 z^2) / 2 - a * y - b * z") },
        { "Outrata1990Ex1b", -7.578, 3, Outrata("1", "(y^2 - 4 y * z + 5 z^2) / 2 - a * y - b * z") },
        { "Outrata1990Ex1c", -12, 2, Outrata("0", "(y^2 + 6 y * z + 10 z^2) / 2 - a * y - b * z") },
        { "Outrata1990Ex1d", -3.6, 2, Outrata("0.1", "(y^2 + 6 y * z + 10 z^2) / 2 - a * y - b * z") },
        { "Outrata1990Ex1e", -3.92, 3, Outrata("0.1", "(y^2 + 6 y * z + 10 z^2) / 2 - (2 b - a) * y - (3 a - 3 b) * z") },
    };

    [Theory]
    [MemberData(nameof(Problems))]
    public void A_convex_problem_has_its_published_optimum(string name, double optimum, int decimals, string statements)
    {
        Result result = Solver.Solve(Parse(statements));
        Assert.True(result.Status == Status.Optimal, $"{name}: {result.Explanation}");
        Assert.Equal(optimum, result.Objective.Value, Math.Pow(10, -decimals));
    }

    // These are mb_2006_01, mb_2007_03 and mb_2007_04.
    [Theory]
    [InlineData("var y in [-1, 1]; minimize -y^2", "is not convex")]
    [InlineData("var y in [-10, 10]; minimize y^2; y^2 >= 1", "rows must be linear")]
    [InlineData("var y in [-0.5, 1]; minimize -y^2", "is not convex")]
    public void A_follower_that_is_not_convex_is_refused(string follower, string message) => Assert.Contains(
        message, Assert.Throws<ModelException>(() => Solver.Solve(Parse($"minimize y; follower; {follower}"))).Message);

    private static string Outrata(string weight, string follower) =>
        $"var a, b; minimize {weight} * (a^2 + b^2) + ((y - 3)^2 + (z - 4)^2) / 2 - 12.5; follower; var y, z >= 0;"
        + $"minimize {follower}; z - 0.333 y <= 2; y - 0.333 z <= 2";

    private static Model Parse(string statements) => ModelFile.Parse($"leader;{statements}".Replace(';', '\n'));
}
