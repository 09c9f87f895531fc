using Bilevel.Formats;

namespace Bilevel.Tests.Formats;

public class NameIndexTests
{
    [Fact]
    public void Names_of_any_length_and_script_are_told_apart()
    {
        var random = new Random(1);
        var (index, expected) = (new NameIndex(), new Dictionary<string, int>());
        for (int draw = 0; draw < 50_000; draw++)
        {
            string name = new(random.GetItems<char>(draw % 2 == 0 ? "ab" : "a\0šá\u007f", random.Next(0, 16)));
            Assert.Equal(expected.GetValueOrDefault(name, -1), index.IndexOf(name));
            if (expected.TryAdd(name, expected.Count))
            {
                Assert.Equal(expected[name], index.Add(name));
            }
        }
    }
}
