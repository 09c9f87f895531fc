using System.Security.Cryptography;
using Bilevel.Reformulation;

namespace Bilevel.Solving;

/// <summary>A hash of all that gives literals and bounds their meaning: this build, the program and the gap.</summary>
internal static class Fingerprint
{
    public static string Of(KktSystem kkt, ComplementarityProgram program, double gap)
    {
        using var hash = SHA256.Create();
        using (var writer = new BinaryWriter(new BufferedStream(new CryptoStream(Stream.Null, hash, CryptoStreamMode.Write))))
        {
            writer.Write(typeof(Fingerprint).Module.ModuleVersionId.ToByteArray());
            Write(gap, program.Unit, program.Offset, kkt.Quantities.Count, kkt.Pairs.Count);
            WriteTerms(kkt.Objective.Entries);
            foreach (Quantity quantity in kkt.Quantities)
            {
                Write((int)quantity.Role, quantity.Lower, quantity.Upper, quantity.IsInteger ? 1 : 0);
                WriteTerms(quantity.Terms ?? []);
            }

            kkt.Pairs.ForEach(pair => Write(pair.Primal.Quantity, pair.Primal.Value, pair.Dual.Quantity, pair.Dual.Value));

            void WriteTerms(Entry[] terms)
            {
                Write(terms.Length);
                Array.ForEach(terms, term => Write(term.Column, term.Value));
            }

            void Write(params ReadOnlySpan<double> numbers)
            {
                foreach (double number in numbers)
                {
                    writer.Write(number);
                }
            }
        }

        return Convert.ToHexStringLower(hash.Hash!);
    }
}
