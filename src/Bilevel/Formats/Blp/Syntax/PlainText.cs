using System.Runtime.CompilerServices;

namespace Bilevel.Formats;

/// <summary>
/// A position in algebra that has only ASCII names and decimals without exponents. It always stands past the blanks. What it
/// cannot take, it leaves where it is, for a lexer to make sense of.
/// </summary>
internal ref struct PlainText
{
    // Twice what a double holds.
    private const int LongestNumber = 40;

    private readonly ReadOnlySpan<char> text;

    public PlainText(ReadOnlySpan<char> text)
    {
        this.text = text;
        MoveTo(0);
    }

    public int Position { get; private set; }

    public readonly bool IsAtEnd => Position == text.Length;

    /// <summary>The next character, or 0 at the end.</summary>
    public readonly char Current => At(Position);

    public readonly ReadOnlySpan<char> this[Range range] => text[range];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryTake(char sign) => Current == sign && MoveTo(Position + 1);

    /// <summary>Takes signs or a whole word.</summary>
    public bool TryTake(string word) => text[Position..].StartsWith(word)
        && !(IsNamePart(word[^1]) && IsNamePart(At(Position + word.Length))) && MoveTo(Position + word.Length);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryTakeName(out Range name)
    {
        int end = EndOfWord();
        name = Position..end;
        return (char.IsAsciiLetter(Current) || Current == '_') && MoveTo(end);
    }

    /// <summary>Takes a number without a sign, unless a letter touches it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryTakeNumber(out Number number)
    {
        int end = Position;
        while (At(end) is (>= '0' and <= '9') or '.')
        {
            end++;
        }

        number = default;
        return end - Position is > 0 and <= LongestNumber && !IsNamePart(At(end))
            && Number.TryParse(text[Position..end], out number) && MoveTo(end);
    }

    /// <summary>Takes any plus and minus signs, and says whether they make a minus.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TakeSigns()
    {
        bool isMinus = false;
        while (Current is '+' or '-')
        {
            isMinus ^= Current == '-';
            MoveTo(Position + 1);
        }

        return isMinus;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool IsNamePart(char c) => char.IsAsciiLetterOrDigit(c) || c is '_' or '.';

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly char At(int position) => (uint)position < (uint)text.Length ? text[position] : '\0';

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly int EndOfWord()
    {
        int end = Position;
        while (IsNamePart(At(end)))
        {
            end++;
        }

        return end;
    }

    // True, so that it can end a chain of conditions.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool MoveTo(int position)
    {
        while (At(position) is ' ' or '\t' or '\r' or '\n')
        {
            position++;
        }

        Position = position;
        return true;
    }
}
