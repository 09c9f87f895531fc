namespace Bilevel.Tests.Formats;

/// <summary>One model in every format, with most of what each can say.</summary>
internal static class Samples
{
    public const string Blp = """
        # A sample.
        leader
          var año integer in [0, 10]
          minimize -año - 3 (y + 1.5) + 4.5
          cap: año + y <= 12.25

        follower
          var y >= -1
          var z
          minimize y - 0.5 z
          low: año + 2y >= 10
          band: -2 <= z - y <= 6

        """;

    public const string Mps = """
        * A sample.
        NAME sample
        ROWS
         N obj
         L cap
         G low
         L band
        COLUMNS
         M1 'MARKER' 'INTORG'
         año obj -1 cap 1
         año low 1
         M2 'MARKER' 'INTEND'
         y obj -3 cap 1
         y low 2 band -1
         z band 1
        RHS
         B cap 12.25 low 10
         B band 6
        RANGES
         B band 8
        BOUNDS
         UP B año 10
         LO B y -1
         FR B z
        ENDATA

        """;

    public const string Lp = """
        \ A sample.
        Minimize
         obj: -año - 3 y
        Subject To
         cap: año + y <= 12.25
         low: año + 2y >= 10
         band: -2 <= z - y <= 6
        Bounds
         año <= 10
         y >= -1
         z free
        Generals
         año
        End

        """;

    public const string Aux =
        "@NUMVARS\n2\n@NUMCONSTRS\n2\n@VARSBEGIN\ny 1\nz -0.5\n@VARSEND\n@CONSTRSBEGIN\nlow\nband\n@CONSTRSEND\n";

    public const string IndexAux = "N 2\nM 2\nLC 1\nLC 2\nLR 1\nLR 2\nLO 1\nLO -0.5\nOS 1\n";

    public const string PlainBlp = """
        leader
          var x, y_1,
            z.a in [-inf, 4.5]
          var n integer >= -2
          var b binary
          var free
          maximize 3 x - 2.5 * y_1 + -n +

            0.1 x + 7 - 0.30000000000000004 b
          x + y_1 <= 4 - free
          _row3: x - x = 0
          - - z.a >= .5 + 12345678901234567890.5 n - 1
        follower f
          var inf, u in [0, inf]
          var v <= 3
          minimize u + v - 2 inf
          need: u + 2 v + x >= 3
          v = 1 + b

        """;

    public const string Markets = """
        leader
          var toll, "bid [1]" in [0, 1e2]
          var open binary
          cap: dual(supply) - 2 dual(demand) * sold <= 1.00000000000000000001
          maximize (dual(supply) - toll) * (sold + 2) - 3 open
        follower one
          var sold >= 0
          maximize 4 sold - toll * sold + 7
          supply: "bid [1]" >= sold
        follower "the other"
          var bought
          minimize bought + open
          demand: 1 <= bought - toll <= 3
        """;

    public static string Of(string format) => format switch { "blp" => Blp, "mps" => Mps, _ => Lp };
}
