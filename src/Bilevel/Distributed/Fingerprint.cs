using System.Security.Cryptography;
using Bilevel.Modeling;
using Bilevel.Reformulation;

namespace Bilevel.Distributed;

/// <summary>The two hashes of a split search: whose folder it is, and what its literals and bounds mean.</summary>
internal static class Fingerprint
{
    // Raise this once a release is found to prove wrong bounds. What it closed is then searched again.
    private const int Revision = 1;

    /// <summary>The model and its relaxation, names apart. It is part of the folder's format, so it must never change.</summary>
    public static string OfModel(Model model, Relaxation relax) => Hash(writer => Write(writer, model, relax, withDigits: false));

    /// <summary>
    /// The program as this release builds it from the model: its presolve, its numbering of the choices and its unit.
    /// </summary>
    public static string OfProgram(Model model, Relaxation relax, KktSystem kkt, ComplementarityProgram program) => Hash(writer =>
    {
        Write(writer, model, relax, withDigits: true);
        Write(writer, Revision, program.Offset, program.Unit, kkt.Quantities.Count, kkt.Pairs.Count);
        WriteTerms(kkt.Objective.Entries);
        foreach (Quantity quantity in kkt.Quantities)
        {
            Write(writer, (int)quantity.Role, quantity.Lower, quantity.Upper, quantity.IsInteger ? 1 : 0);
            WriteTerms(quantity.Terms ?? []);
        }

        kkt.Pairs.ForEach(pair => Write(writer, pair.Primal.Quantity, pair.Primal.Value, pair.Dual.Quantity, pair.Dual.Value));
        Array.ForEach(program.Integers, column => Write(writer, program.Blocks[column.Block].Quantities[column.Variable]));

        void WriteTerms(Entry[] terms)
        {
            Write(writer, terms.Length);
            Array.ForEach(terms, term => Write(writer, term.Column, term.Value));
        }
    });

    private static string Hash(Action<BinaryWriter> write)
    {
        using var hash = SHA256.Create();
        using (var writer = new BinaryWriter(new BufferedStream(new CryptoStream(Stream.Null, hash, CryptoStreamMode.Write))))
        {
            write(writer);
        }

        return Convert.ToHexStringLower(hash.Hash!);
    }

    private static void Write(BinaryWriter writer, Model model, Relaxation relax, bool withDigits)
    {
        foreach (Level level in model.Followers.Prepend(model.Leader))
        {
            Write(writer, level.Sign, level.Variables.Count, level.Rows.Count);
            WriteTerms(level.ObjectiveTerms.Terms);
            foreach (Variable variable in level.Variables)
            {
                Write(writer, variable.Index, variable.IsIntegerUnder(relax) ? 1 : 0);
                WriteNumbers(variable.ExactLower, variable.ExactUpper);
            }

            foreach (Row row in level.Rows)
            {
                Write(writer, row.Index);
                WriteNumbers(row.ExactLower, row.ExactUpper);
                WriteTerms(row.Body.Terms);
            }
        }

        void WriteTerms(Term[] terms)
        {
            Write(writer, terms.Length);
            foreach (Term term in terms)
            {
                Write(writer, term.First.Code, term.Second.Code);
                WriteNumbers(term.Coefficient);
            }
        }

        void WriteNumbers(params ReadOnlySpan<Number> numbers)
        {
            foreach (Number number in numbers)
            {
                Write(writer, number.Value);
                writer.Write(withDigits ? number.Digits ?? "" : "");
            }
        }
    }

    private static void Write(BinaryWriter writer, params ReadOnlySpan<double> numbers)
    {
        foreach (double number in numbers)
        {
            // Minus zero is zero.
            writer.Write(number + 0.0);
        }
    }
}
