using System.Runtime.InteropServices;
using System.Text;
using Bilevel.Lp;

namespace Bilevel.Tests.Formats;

/// <summary>HiGHS, with readers of its own, finds in what we write the program that we find there without the comments.</summary>
public class HighsReaderTests : Scratch
{
    private const string Library = "libhighs.so.1";

    // HiGHS drops coefficients up to this size.
    private const double Negligible = 1e-12;

    [Theory]
    [InlineData("m.mps")]
    [InlineData("m.lp")]
    public void Awkward_models_arrive_to_the_last_bit(string name)
    {
        for (int seed = 0; seed < 300; seed++)
        {
            // An LP file cannot state a row without a variable in a way that others read.
            if (new AwkwardModels(seed).Next() is { Variables.Count: > 0 } model)
            {
                ModelFile.Write(model, PathOf(name));
                AssertReadAlike(name);
            }
        }
    }

    // HiGHS has no SOS sets, so the other single-level form is left to CoinUtils.
    [Theory]
    [InlineData("m.mps")]
    [InlineData("m.lp")]
    public void Big_m_forms_arrive_to_the_last_bit(string name) =>
        Assert.All(WithoutSwitchedRows(), example =>
        {
            SingleLevelFile.WriteBigM(ModelFile.Read(example), PathOf(name), 1000, Relaxation.Follower);
            AssertReadAlike(name);
        });

    // The transmission example has a switched line, and so no single-level form. That of the first release has none.
    private static IEnumerable<string> WithoutSwitchedRows() => Directory.GetFiles(Repository.PathOf("examples"), "*.blp")
        .Select(path => Path.GetFileName(path) == "transmission.blp"
            ? Repository.PathOf("tests/Bilevel.Tests/Release010/transmission.blp")
            : path);

    private static string Describe(Sense sense, double constant) => $"{sense} {constant + 0.0}";

    private static string Describe(string name, double lower, double upper, IEnumerable<(int Place, double Value)> terms) =>
        $"{name} [{lower + 0.0}, {upper + 0.0}] "
        + string.Join(' ', terms.Where(term => Math.Abs(term.Value) > Negligible).Order());

    private static IEnumerable<string> Describe(Model model)
    {
        var costs = model.Leader.ObjectiveTerms.Linear.ToDictionary(term => term.First.Index, term => term.Coefficient.Value);
        return
        [
            Describe(model.Leader.Sense, model.Leader.ObjectiveTerms.Constant.Value),
            .. model.Variables.Select(
                v => Describe(v.Name, v.Lower, v.Upper, [(0, costs.GetValueOrDefault(v.Index)), (1, v.IsInteger ? 1 : 0)])),
            .. model.Rows.Select(row => Describe(
                row.Name, row.Lower, row.Upper, row.Body.Linear.Select(term => (term.First.Index, term.Coefficient.Value)))),
        ];
    }

    private static IEnumerable<string> Describe(nint highs)
    {
        var (n, m, count) = (Highs_getNumCol(highs), Highs_getNumRow(highs), Highs_getNumNz(highs));
        var (costs, lower, upper, integrality) = (new double[n], new double[n], new double[n], new int[n]);
        var (rowLower, rowUpper) = (new double[m], new double[m]);
        var (starts, columns, values) = (new int[m + 1], new int[count], new double[count]);
        Highs_getLp(
            highs, Highs.ByRows, out _, out _, out _, out int sense, out double constant,
            costs, lower, upper, rowLower, rowUpper, starts, columns, values, integrality);
        starts[m] = count;
        return
        [
            Describe(sense == Highs.Minimize ? Sense.Minimize : Sense.Maximize, constant),
            .. Enumerable.Range(0, n).Select(
                k => Describe(NameOf(Highs_getColName, k), lower[k], upper[k], [(0, costs[k]), (1, integrality[k])])),
            .. Enumerable.Range(0, m).Select(k => Describe(
                NameOf(Highs_getRowName, k), rowLower[k], rowUpper[k], columns.Zip(values).Take(starts[k]..starts[k + 1]))),
        ];

        string NameOf(Func<nint, int, byte[], int> get, int index)
        {
            byte[] name = new byte[1024];
            get(highs, index, name);
            return Encoding.UTF8.GetString(name).TrimEnd('\0');
        }
    }

    [DllImport(Library)]
    private static extern int Highs_readModel(nint highs, byte[] path);

    [DllImport(Library)]
    private static extern int Highs_getNumCol(nint highs);

    [DllImport(Library)]
    private static extern int Highs_getNumRow(nint highs);

    [DllImport(Library)]
    private static extern int Highs_getNumNz(nint highs);

    [DllImport(Library)]
    private static extern int Highs_getColName(nint highs, int column, [Out] byte[] name);

    [DllImport(Library)]
    private static extern int Highs_getRowName(nint highs, int row, [Out] byte[] name);

    [DllImport(Library)]
    private static extern void Highs_getLp(
        nint highs, int format, out int columns, out int rows, out int entries, out int sense, out double constant,
        [Out] double[] costs, [Out] double[] lower, [Out] double[] upper, [Out] double[] rowLower, [Out] double[] rowUpper,
        [Out] int[] starts, [Out] int[] indices, [Out] double[] values, [Out] int[] integrality);

    private void AssertReadAlike(string name)
    {
        string bare = string.Join('\n', File.ReadLines(PathOf(name)).Where(line => line is not ['*' or '\\', ..]));
        nint highs = Highs.Create();
        try
        {
            Highs.SetOption(highs, "output_flag", false);
            Highs.SetOption(highs, "small_matrix_value", Negligible);
            Highs.SetOption(highs, "large_matrix_value", double.PositiveInfinity);
            Assert.True(Highs_readModel(highs, Encoding.UTF8.GetBytes(PathOf(name) + '\0')) != Highs.Error, bare);
            string ours = string.Join('\n', Describe(Read("bare" + Path.GetExtension(name), bare)));
            string theirs = string.Join('\n', Describe(highs));
            Assert.True(ours == theirs, $"{bare}\nWe read\n{ours}\nHiGHS reads\n{theirs}");
        }
        finally
        {
            Highs.Destroy(highs);
        }
    }
}
