using Bilevel.Modeling;

namespace Bilevel.Tests.Modeling;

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
            Assert.Equal(expected.TryAdd(name, expected.Count), index.TryAdd(name));
        }
    }

    [Fact]
    public void Every_bit_of_every_character_counts()
    {
        string[] names = [.. from length in Enumerable.Range(1, 14)
                             from place in Enumerable.Range(0, length)
                             from bit in Enumerable.Range(0, 16)
                             select new string('\0', length - 1).Insert(place, $"{(char)(1 << bit)}")];
        var index = new NameIndex();
        Assert.All(names, name => Assert.True(index.TryAdd(name)));
        Assert.Equal(Enumerable.Range(0, names.Length), names.Select(name => index.IndexOf(name)));
    }
}
