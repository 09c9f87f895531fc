using System.Text;
using Bilevel.Proofs.Checking;
using static Bilevel.Proofs.Checking.RejectionException;

namespace Bilevel.Proofs;

/// <summary>Feeds a text to the <see cref="Checker"/>, holding one line at a time, and names the first line that fails.</summary>
internal static class CertificateReader
{
    private const int LongestLine = 1 << 28;
    private const int Excerpt = 24;

    public static Verdict Check(Model model, Relaxation relax, TextReader text, CancellationToken cancellation)
    {
        var checker = new Checker(model, relax, cancellation);
        var line = new StringBuilder();
        long number = 1;
        try
        {
            for (int letter = text.Read(); letter >= 0; letter = text.Read())
            {
                if (letter == '\n')
                {
                    checker.Read(line.ToString());
                    line.Clear();
                    number++;
                }
                else if (letter != '\r')
                {
                    Require(letter is >= ' ' and <= '~', "A character is not printable ASCII.");
                    Require(line.Length < LongestLine, "The line is too long.");
                    line.Append((char)letter);
                }
            }

            Require(line.Length == 0, "The file is cut short.");
            return checker.Conclude();
        }
        catch (Exception fault) when (fault is RejectionException or InvalidDataException)
        {
            string start = line.Length > Excerpt ? line.ToString(0, Excerpt) + "..." : line.ToString();
            string reason = fault is RejectionException ? fault.Message : "The packed data is damaged.";
            return new(isAccepted: false, $"Line {number}{(start.Length > 0 ? $" ({start})" : "")}: {reason}");
        }
    }
}
