using System.Globalization;

namespace Bilevel.Formats;

/// <summary>
/// Holds what indices make of a file to the <see cref="ReaderLimits"/>. What is written out in full is not counted.
/// </summary>
internal sealed class ExpansionSize(Scope scope)
{
    private const int CancellationInterval = 1 << 10;

    private double items;
    private long terms, steps;

    /// <summary>Counts variables, rows, followers and params before they are made.</summary>
    public void AddItems(double count, Token place)
    {
        CheckItems(count, place);
        items += count;
    }

    public void CheckItems(double count, Token place) =>
        Require(items + count, ReaderLimits.IndexedItems, "variables, rows and params", place);

    public void AddTerm(in Token place) => Require(++terms, ReaderLimits.IndexedTerms, "terms", place);

    /// <summary>Refuses a sum that is sure to make too many terms in all, before it makes the first.</summary>
    public void CheckTerms(double count, Token place) => Require(count, ReaderLimits.IndexedTerms, "terms", place);

    public void AddMembers(long count, Token place)
    {
        CheckMembers(count, place);
        Require(steps += count, ReaderLimits.IndexSteps, "steps through sets", place);
    }

    public void CheckMembers(long count, Token place) => Require(count, ReaderLimits.SetMembers, "members of a set", place);

    public void Step(in Token place)
    {
        if (++steps % CancellationInterval == 0)
        {
            scope.Cancellation.ThrowIfCancellationRequested();
            Require(steps, ReaderLimits.IndexSteps, "steps through sets", place);
        }
    }

    private void Require(double count, int limit, string what, in Token place)
    {
        if (count > limit)
        {
            throw scope.Error(
                place,
                string.Create(CultureInfo.InvariantCulture, $"This takes the model past the limit of {limit:N0} {what}."),
                "Use smaller sets, or run over a table of the combinations that exist.");
        }
    }
}
