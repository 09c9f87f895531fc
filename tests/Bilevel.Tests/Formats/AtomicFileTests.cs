using Bilevel.Formats;

namespace Bilevel.Tests.Formats;

public class AtomicFileTests : Scratch
{
    [Fact]
    public void The_old_content_stays_until_the_new_is_whole()
    {
        string path = Save("out", "old");
        AtomicFile.WriteText(path, writer =>
        {
            writer.Write("new");
            writer.Flush();
            Assert.Equal("old", File.ReadAllText(path));
        });
        Assert.Equal("new", File.ReadAllText(Assert.Single(Directory.GetFiles(Folder))));
    }

    [Fact]
    public void A_failure_leaves_the_old_file_and_nothing_else()
    {
        string path = Save("out", "old");
        Assert.Contains(
            "disk full",
            Assert.Throws<ModelException>(() => AtomicFile.Write(path, _ => throw new IOException("disk full"))).Message);
        Assert.Throws<OperationCanceledException>(() => AtomicFile.Write(path, _ => throw new OperationCanceledException()));
        Assert.Equal("old", File.ReadAllText(Assert.Single(Directory.GetFiles(Folder))));
    }

    [Theory]
    [InlineData("missing/out", "folder does not exist")]
    [InlineData("", "This is a folder")]
    [InlineData("a\0", "cannot be written")]
    public void A_path_that_cannot_be_written_is_refused(string name, string words) =>
        Assert.Contains(words, Assert.Throws<ModelException>(() => AtomicFile.Write(PathOf(name), _ => { })).Message);

    [Theory]
    [InlineData("/dev/null", true)]
    [InlineData("/proc/7/fd/1", true)]
    [InlineData("/dev/shm/out", false)]
    [InlineData("/home/dev/out", false)]
    public void Devices_are_told_from_files(string path, bool isDevice) => Assert.Equal(isDevice, Destination.IsDevice(path));

    [Fact]
    public void A_model_is_not_replaced_if_its_aux_cannot_be()
    {
        Save("m.mps", "old");
        Directory.CreateDirectory(PathOf("m.aux"));
        AssertRefused(null, "folder", () => ThereAndBack(ModelFile.Parse(Samples.Blp), "m.mps"));
        Assert.Equal("old", File.ReadAllText(Assert.Single(Directory.GetFiles(Folder))));
    }
}
