using Bilevel.Reformulation;
using Bilevel.Tests.Formats;
using Bilevel.Tests.Oracle;
using static Bilevel.Tests.Oracle.Agreement;

namespace Bilevel.Tests.Reformulation;

public class FarBoundTests : Scratch
{
    private const double None = double.PositiveInfinity;

    [Theory]
    [InlineData("a = y", -None, None)]
    [InlineData("a = b\n b = 2 y + x", -None, None)]
    [InlineData("a = free\n -5 <= free - x <= 5", -None, None)]
    [InlineData("a <= y + x", -1e6, None)]
    [InlineData("a = b", -1e6, 1e6)]
    [InlineData("a = b\n b = 0.5 a + y", -1e6, 1e6)]
    [InlineData("a = 250000 y", -None, 1e6)]
    [InlineData("a = y + w", -None, 1e6)]
    [InlineData("a = on * y", -1e6, 1e6)]
    public void Far_bound_goes_only_if_the_rows_keep_off_it(string rows, double lower, double upper)
    {
        KktSystem kkt = Presolved(Read(Save("model.blp", $"""
            leader
              var x in [0, 3]
              var w >= 0
              var on binary
              minimize dual(priced)
            follower
              var a, b in [-1e6, 1e6]
              var y in [0, 4]
              var free
              minimize y
              priced: y >= 1
              {rows}
            """)));
        const int A = 3;
        Assert.Equal((lower, upper), (kkt.Quantities[A].Lower, kkt.Quantities[A].Upper));
        Assert.Equal(
            new[] { lower, upper }.Where(double.IsFinite),
            kkt.Pairs.Where(pair => pair.Primal.Quantity == A).Select(pair => pair.Primal.Value).Order());
    }

    [Fact]
    public void Models_that_use_duals_keep_their_exact_answers()
    {
        int dropped = 0;
        ForSeeds(400, seed =>
        {
            Model model = HarshModels.Of(seed, RandomModels.WithDuals(seed));
            List<Quantity> columns = Presolved(model).Quantities;
            if (!model.Variables.Any(own => columns[own.Index].Upper > own.Upper || columns[own.Index].Lower < own.Lower))
            {
                return null;
            }

            dropped++;
            return Fault(Enumeration.Solve(model), Solver.Solve(model, OneThread));
        });
        Assert.True(dropped >= 10, $"{dropped}");
    }

    private static KktSystem Presolved(Model model) => new(model, Relaxation.None, presolve: true, Deadline.Never);
}
