using System.Globalization;

namespace Bilevel.Formats;

/// <summary>Writes AUX with sections, in the one layout that MibS 1.2, idol and BOBILib's checker all read.</summary>
internal static class AuxWriter
{
    /// <summary>The part that describes the follower, which must minimise.</summary>
    public static string Lists(FlatProgram program, FlatFollower follower)
    {
        using var text = new StringWriter(CultureInfo.InvariantCulture) { NewLine = "\n" };
        text.WriteLine($"@NUMVARS\n{follower.Columns.Length}\n@NUMCONSTRS\n{follower.Rows.Length}\n@VARSBEGIN");
        foreach (var (column, cost) in follower.Columns.Zip(follower.Costs))
        {
            text.WriteLine($"{program.Columns[column].Name} {cost}");
        }

        text.WriteLine("@VARSEND\n@CONSTRSBEGIN");
        foreach (int row in follower.Rows)
        {
            text.WriteLine(program.Rows[row].Name);
        }

        text.WriteLine("@CONSTRSEND");
        return text.ToString();
    }

    /// <summary>The part that names the model's file.</summary>
    public static string Reference(ModelPath path) =>
        $"@NAME\n{path.ModelName}\n{(path.Format == ModelFormat.Mps ? "@MPS" : "@LP")}\n"
        + $"{PortableNames.For(Path.GetFileName(path.Full), ModelFormat.Mps)}\n";
}
