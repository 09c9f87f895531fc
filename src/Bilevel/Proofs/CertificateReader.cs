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
            return VerdictOn(checker.Conclude());
        }
        catch (Exception fault) when (fault is RejectionException or InvalidDataException)
        {
            string start = line.Length > Excerpt ? line.ToString(0, Excerpt) + "..." : line.ToString();
            string reason = fault is RejectionException ? fault.Message : "The packed data is damaged.";
            return new(isAccepted: false, $"Line {number}{(start.Length > 0 ? $" ({start})" : "")}: {reason}");
        }
    }

    private static Verdict VerdictOn(ProvedClaim proved)
    {
        var (finding, message) = (proved.Objective, proved.Bound) switch
        {
            _ when proved.IsUnbounded => (Finding.Unbounded, "The model is unbounded."),
            _ when proved.IsInfeasible => (Finding.Infeasible, "The model is infeasible."),
            (Rational value, Rational bound) when value == bound =>
                (Finding.Optimal, $"The point is exactly optimal, with the objective {Text(value)}."),
            (Rational value, Rational bound) => (
                Finding.WithinGap,
                $"The point is feasible with the objective {Text(value)}, and none is better than {Text(bound)}: "
                    + FormattableString.Invariant($"it is optimal to within a gap of {Gap(value, bound):G3}.")),
            (_, Rational bound) => (Finding.Bound, $"No feasible point is better than {Text(bound)}. No point is given."),
            var (value, _) =>
                (Finding.Point, $"The point is feasible with the objective {Text(value!.Value)}. No bound is given."),
        };
        return new(finding, message) { ExactObjective = proved.Objective?.ToString(), ExactBound = proved.Bound?.ToString() };

        static string Text(Rational value) => Exact.Brief(value);
        static double Gap(Rational a, Rational b) => ((a - b).Abs() / Rational.Max(a.Abs(), b.Abs())).ToDouble();
    }
}
