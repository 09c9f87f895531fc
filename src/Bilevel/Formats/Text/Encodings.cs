using System.Text;

namespace Bilevel.Formats;

/// <summary>Tells a file's encoding from its first bytes. A byte-order mark is left in the text, where it is a blank.</summary>
internal static class Encodings
{
    /// <summary>
    /// UTF-16 and UTF-32 show by their mark or their zeros. The rest is UTF-8, or where it cannot be, Windows-1252.
    /// </summary>
    public static Decoder DecoderFor(ReadOnlySpan<byte> start, Action onLegacyByte)
    {
        Encoding? wide = start switch
        {
            [0xff, 0xfe, 0, 0, ..] or [not 0, 0, 0, 0, ..] => Encoding.UTF32,
            [0, 0, 0xfe, 0xff, ..] or [0, 0, 0, not 0, ..] => new UTF32Encoding(bigEndian: true, byteOrderMark: false),
            [0xff, 0xfe, ..] or [not 0, 0, ..] => Encoding.Unicode,
            [0xfe, 0xff, ..] or [0, not 0, ..] => Encoding.BigEndianUnicode,
            _ => null,
        };
        Decoder decoder = (wide ?? Encoding.UTF8).GetDecoder();
        if (wide is null)
        {
            decoder.Fallback = new LegacyFallback(onLegacyByte);
        }

        return decoder;
    }

    private sealed class LegacyFallback(Action onUse) : DecoderFallback
    {
        // The longest run of bytes that starts a UTF-8 character without being one.
        public override int MaxCharCount => 3;

        public override DecoderFallbackBuffer CreateFallbackBuffer() => new LegacyBuffer(onUse);
    }

    private sealed class LegacyBuffer(Action onUse) : DecoderFallbackBuffer
    {
        private readonly Encoding windows1252 = CodePagesEncodingProvider.Instance.GetEncoding(1252) ?? Encoding.Latin1;
        private string text = "";
        private int next;

        public override int Remaining => text.Length - next;

        public override bool Fallback(byte[] bytesUnknown, int index)
        {
            onUse();
            (text, next) = (windows1252.GetString(bytesUnknown), 0);
            return true;
        }

        public override char GetNextChar() => next < text.Length ? text[next++] : '\0';

        public override bool MovePrevious()
        {
            bool canMove = next > 0;
            next -= canMove ? 1 : 0;
            return canMove;
        }
    }
}
