using Bilevel.Modeling;
using Bilevel.Verification;

namespace Bilevel.Distributed;

/// <summary>
/// Tells whose a folder of release 0.1.0 is. Its fingerprint cannot be computed again, since it holds the identity of the
/// build, so the best point has to speak. Nothing rests on the answer but a refusal: the folder's files are never changed, its
/// bounds are never used, and its points are verified anew.
/// </summary>
internal static class FirstFormat
{
    /// <summary>Whether the best point in these folders is one of this model, or there is no point to tell by.</summary>
    public static bool Fits(IEnumerable<string> pointFolders, Model model, Relaxation relax) => (
        from file in pointFolders.SelectMany(StoredPoint.FilesIn)
        let point = StoredPoint.Read(file.Path)
        where point is not null
        select Fits(point.Values, file.Objective, model, relax)).FirstOrDefault(defaultValue: true);

    // The variables are followed by a zero for each row, and then by multipliers, which cannot be told apart any more.
    private static bool Fits(double[] quantities, double name, Model model, Relaxation relax)
    {
        var (variables, rows) = (model.Variables.Count, model.Rows.Count);
        if (quantities.Length < variables + rows || quantities.AsSpan(variables, rows).ContainsAnyExcept(0.0))
        {
            return false;
        }

        var point = new Point(quantities[..variables], []);
        bool isFeasible = model.FollowersWithUsedDuals().Count > 0
            ? model.Variables.All(variable => IsWithin((quantities[variable.Index], 0), variable.Lower, variable.Upper))
                && model.Rows.All(row => !row.Body.IsPlain || IsWithin(point.Measure(row.Body), row.Lower, row.Upper))
            : ClaimCheck.Run(
                model, new(model.Variables.ToDictionary(v => v.Name, v => quantities[v.Index])), relax, Deadline.Never)
                .IsAccepted;
        return isFeasible
            && (!model.Leader.ObjectiveTerms.IsPlain || !double.IsFinite(name) || IsNamed(point, name, model.Leader));
    }

    private static bool IsWithin((double Value, double Magnitude) sum, double lower, double upper) =>
        Math.Max(lower - sum.Value, sum.Value - upper) <= Tolerance.Claimed * (1 + Math.Abs(sum.Value) + sum.Magnitude);

    // A point's name is its minimised objective without the constant, over some power of two.
    private static bool IsNamed(Point point, double name, Level leader)
    {
        var (value, magnitude) = point.Measure(leader.ObjectiveTerms with { Constant = 0 });
        double exponent = Math.Log2(leader.Sign * value / name);
        return Math.Abs(exponent - Math.Round(exponent)) <= Tolerance.Claimed || Math.Abs(value) <= Tolerance.Claimed * magnitude;
    }
}
