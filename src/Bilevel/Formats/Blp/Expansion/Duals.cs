using Bilevel.Modeling;

namespace Bilevel.Formats;

/// <summary>
/// The leader may use the dual of a row that is yet to come. So a dual is first numbered by its mention, and the sums that hold
/// one are put into the model last.
/// </summary>
internal sealed class Duals(Model model, Scope scope)
{
    private readonly Dictionary<string, int> numbers = [];
    private readonly List<(string Row, Token Place, BoundIndex[] Indices)> mentions = [];
    private readonly List<(Polynomial Sum, Action<Polynomial> Use, BoundIndex[] Indices)> waiting = [];

    /// <summary>The names of the two rows that <c>a &lt;= b &lt;= c</c> makes if a or c has a variable.</summary>
    public static (string Lower, string Upper) SidesOf(string row)
    {
        int end = row is [.., ']'] && row.IndexOf('[') is > 0 and int bracket ? bracket : row.Length;
        return (row.Insert(end, ".lower"), row.Insert(end, ".upper"));
    }

    public Symbol SymbolOf(string row, Token place, Level user)
    {
        if (!user.IsLeader)
        {
            throw scope.Error(
                place, $"Follower '{user.Name}' uses the dual of {Characters.Quote(row)}.", "Only the leader may use duals.");
        }

        if (numbers.TryAdd(row, mentions.Count))
        {
            mentions.Add((row, place, scope.Snapshot()));
        }

        return Symbol.OfDual(numbers[row]);
    }

    /// <summary>Hands a sum on with its true duals, once <see cref="Resolve"/> knows them.</summary>
    public void WhenKnown(Polynomial sum, Action<Polynomial> use) => waiting.Add((sum, use, scope.Snapshot()));

    public void Resolve()
    {
        List<Symbol[]> rows = mentions.ConvertAll(mention =>
        {
            scope.Restore(mention.Indices);
            return Find(mention.Row, mention.Place);
        });
        foreach (var (sum, use, indices) in waiting)
        {
            scope.Restore(indices);
            use(Polynomial.Adopt(
            [
                .. from term in sum.Terms
                   from first in term.First.IsDual ? rows[term.First.Index] : [term.First]
                   from second in term.Second.IsDual ? rows[term.Second.Index] : [term.Second]
                   select Term.Product(term.Coefficient, first, second),
            ]));
        }
    }

    // The dual of a statement that made two rows is the sum of theirs, as it is for one row with two sides.
    private Symbol[] Find(string name, Token place)
    {
        var (lower, upper) = SidesOf(name);
        Row[] rows = model.FindRow(name) is Row row ? [row] : [.. new[] { lower, upper }.Select(model.FindRow).OfType<Row>()];
        string quoted = Characters.Quote(name);
        return rows.Length == 0
            ? throw scope.Error(
                place,
                $"There is no row named {quoted}.",
                Spelling.Suggest(name, model.Rows.Select(other => other.Name), "Name a row by writing 'name:' before it."))
            : Array.Exists(rows, found => found.Level.IsLeader)
            ? throw scope.Error(place, $"Row {quoted} is the leader's and has no dual.", "Take the dual of a follower's row.")
            : Array.ConvertAll(rows, found => Symbol.OfDual(found.Index));
    }
}
