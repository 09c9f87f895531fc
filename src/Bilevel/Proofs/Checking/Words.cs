using System.Globalization;
using System.Numerics;
using static Bilevel.Proofs.Checking.RejectionException;

namespace Bilevel.Proofs.Checking;

/// <summary>One line of a certificate, read word by word. Whatever is returned exists in the conditions.</summary>
internal sealed class Words(string line, Conditions conditions, CancellationToken cancellation)
{
    private const int LongestWord = 1_000_000;

    private int position;

    public bool HasMore => !line.AsSpan(position).TrimStart(' ').IsEmpty;

    public string Next() => Take().ToString();

    /// <summary>Reads items up to the end of the line.</summary>
    public List<T> Rest<T>(Func<T> read)
    {
        List<T> items = [];
        while (HasMore)
        {
            items.Add(read());
        }

        return items;
    }

    public int Number() => Number(Take());

    public int Quantity() => Quantity(Take());

    public BigInteger Integer() => Integer(Take());

    public Rational Value()
    {
        string[] parts = Next().Split('/', 2);
        BigInteger denominator = parts.Length > 1 ? Integer(parts[1]) : 1;
        Require(denominator.Sign > 0, "A denominator is not positive.");
        return new(Integer(parts[0]), denominator);
    }

    public Vanishing Product() => Next().Split('*', 2) switch
    {
        [string equality, string column] => new(Quantity(equality), Quantity(column)),
        [['p', .. string pair]] => new(Pair(pair), null),
        _ => throw new RejectionException("A vanishing product is malformed."),
    };

    /// <summary>Reads premises up to a colon.</summary>
    public Premise[] Premises()
    {
        List<Premise> premises = [];
        for (ReadOnlySpan<char> word = Take(); word is not ":"; word = Take())
        {
            int equals = word.IndexOf('=');
            premises.Add(word[..(equals < 0 ? word.Length : equals)] switch
            {
                ['p', .. var pair] when equals < 0 => Premise.PrimalSide(Pair(pair)),
                ['d', .. var pair] when equals < 0 => Premise.PrimalSide(Pair(pair)).Negation,
                [.. var variable, '>'] when equals >= 0 =>
                    Premise.AtLeast(IntegerVariable(variable), Integer(word[(equals + 1)..])),
                [.. var variable, '<'] when equals >= 0 =>
                    Premise.AtLeast(IntegerVariable(variable), Integer(word[(equals + 1)..]) + 1).Negation,
                _ => throw new RejectionException("A premise is malformed."),
            });
        }

        return [.. premises];
    }

    private static int Number(ReadOnlySpan<char> word)
    {
        Require(int.TryParse(word, NumberStyles.None, CultureInfo.InvariantCulture, out int number), "An index is malformed.");
        return number;
    }

    private static BigInteger Integer(ReadOnlySpan<char> word)
    {
        ReadOnlySpan<char> digits = word[(word.StartsWith('-') ? 1 : 0)..];
        Require(!digits.IsEmpty && !digits.ContainsAnyExceptInRange('0', '9'), "A number is malformed.");
        return long.TryParse(word, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out long whole)
            ? whole
            : BigInteger.Parse(word, CultureInfo.InvariantCulture);
    }

    private ReadOnlySpan<char> Take()
    {
        cancellation.ThrowIfCancellationRequested();
        ReadOnlySpan<char> rest = line.AsSpan(position).TrimStart(' ');
        int length = rest.IndexOf(' ') is >= 0 and int space ? space : rest.Length;
        Require(length > 0, "The line ends too early.");
        Require(length <= LongestWord, "A word has over a million characters.");
        position = line.Length - rest.Length + length;
        return rest[..length];
    }

    private int Quantity(ReadOnlySpan<char> word) => Number(word) is int index && index < conditions.Quantities.Count
        ? index
        : throw new RejectionException($"There is no quantity {Number(word)}.");

    private int Pair(ReadOnlySpan<char> word) =>
        Number(word) is int index && conditions.Pairs.ElementAtOrDefault(index) is not null
            ? index
            : throw new RejectionException($"There is no pair {Number(word)}.");

    private int IntegerVariable(ReadOnlySpan<char> word) => Quantity(word) is int index && conditions.Quantities[index].IsInteger
        ? index
        : throw new RejectionException($"Quantity {Number(word)} is no integer variable.");
}
