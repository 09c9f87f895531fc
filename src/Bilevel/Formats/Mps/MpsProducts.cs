using Bilevel.Modeling;

namespace Bilevel.Formats;

/// <summary>The sections of an MPS file that make products: the objective's x'Qx / 2, and special ordered sets.</summary>
internal sealed class MpsProducts(FlatProgram program, TextSource source)
{
    private readonly List<Term> terms = [];

    /// <param name="fields">Two columns and their entry of Q.</param>
    /// <param name="isTriangle">Whether an entry off the diagonal also stands for its mirror image.</param>
    public void ReadEntry(Fields fields, bool isTriangle)
    {
        if (fields.Count != 3)
        {
            throw source.Error("This line of quadratic terms has the wrong number of fields.", "Write two columns and a number.");
        }

        var (first, second) = (Symbol.OfVariable(ColumnOf(fields[0])), Symbol.OfVariable(ColumnOf(fields[1])));
        Number value = source.ReadBound(fields[2]);
        terms.Add(Math.Abs(value.Value) < ModelRules.Infinite
            ? Term.Product(isTriangle && first != second ? value : value / 2, first, second)
            : throw source.Error($"The coefficient {value} is too large.", "Give a number below 1e20 in size."));
    }

    /// <summary>Reads a set's type and name, or a member with its weight and perhaps the set's name before it.</summary>
    public void ReadSet(Fields fields)
    {
        bool endsInNumber = Numerals.TryParseBound(fields[fields.Count - 1], out _);
        if (fields[0].IsAny("S1", "S2")
            && !(endsInNumber && fields.Count > 1 && program.Columns.Contains(fields[fields.Count - 2])))
        {
            program.Sos1Sets.Add(fields[0].Is("S1") ? [] : throw source.Error(FlatProgram.NoSos2, FlatProgram.Sos2Remedy));
            return;
        }

        ReadOnlySpan<char> member = fields[fields.Count > 1 && endsInNumber ? fields.Count - 2 : fields.Count - 1];
        member = !program.Columns.Contains(member) && member.LastIndexOf(':') is > 0 and int colon ? member[..colon] : member;
        (program.Sos1Sets.LastOrDefault()
            ?? throw source.Error("This column is in no set.", "Start a set with a line 'S1 name'."))
            .Add(ColumnOf(member));
    }

    public void Finish() => program.Objective = terms.Count == 0 ? program.Objective : [.. program.Objective, .. terms];

    private int ColumnOf(ReadOnlySpan<char> name) =>
        program.Columns.IndexOf(name) is >= 0 and int column ? column : throw source.Error(
        $"There is no column named {Characters.Quote(name)}.",
        Spelling.Suggest(name, program.Columns.Names, "List each column in COLUMNS."));
}
