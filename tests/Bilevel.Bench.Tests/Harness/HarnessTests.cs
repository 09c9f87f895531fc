using Bilevel.Bench.Harness;

namespace Bilevel.Bench.Tests.Harness;

public class HarnessTests
{
    [HarnessFact]
    public async Task A_short_run_reports_its_own_peak_memory_and_not_its_parents()
    {
        ChildProcess small = await ChildProcess.Run(["true"], killAfter: 30, default);
        ChildProcess large = await ChildProcess.Run(["dd", "if=/dev/zero", "of=/dev/null", "bs=64M", "count=1"], 30, default);

        Assert.InRange(small.Megabytes, 0.1, 16);
        Assert.InRange(large.Megabytes, 64, 80);
    }

    [HarnessFact]
    public async Task A_run_past_its_time_is_killed() =>
        Assert.True((await ChildProcess.Run(["sleep", "60"], killAfter: 0.1, default)).WasKilled);

    [Fact]
    public void A_saved_result_is_found_again_until_it_is_discarded_or_damaged()
    {
        DirectoryInfo folder = Directory.CreateTempSubdirectory();
        ResultStore<int[]> store = new(folder.FullName);
        store.Save("a/b", [1]);
        store.Save("../c", [2]);
        store.Discard("../c");

        Assert.Equal([1], new ResultStore<int[]>(folder.FullName).Find("a/b")!);
        Assert.Null(store.Find("../c"));
        File.WriteAllText(folder.GetFiles().Single().FullName, "[1");
        Assert.Null(store.Find("a/b"));
        folder.Delete(recursive: true);
    }

    [Fact]
    public void Text_in_a_table_stays_text()
    {
        Assert.Equal("'=A1\ta b\t-1.5\n", Tables.Tsv(["=A1", "a\tb", -1.5], []));
        Assert.StartsWith(@"| \<b>\|x |", Tables.Markdown(["<b>|x"], []));
    }
}
