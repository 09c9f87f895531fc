namespace Bilevel.Methods;

/// <summary>
/// A search of the whole of a <see cref="Problem"/> that takes turns with others. It offers its points to the problem's
/// incumbent, and counts its effort on the <see cref="Meter"/> of the limits that it was made with.
/// </summary>
internal interface IContender : IDisposable
{
    /// <summary>A true bound in the program's units, perhaps infinite. It may be read at any time.</summary>
    double Bound { get; }

    /// <summary>The subproblems solved so far.</summary>
    long Iterations { get; }

    /// <summary>
    /// The effort that it should get whatever its bound, say while it works out its first. The one with the best bound gets 1.
    /// </summary>
    double LeastShare => 0;

    /// <summary>
    /// Whether it is charged for the threads that it leaves idle, since the user waits as long. A search that may lead is not,
    /// though it uses only one: its effort would go to searches with worse bounds.
    /// </summary>
    bool IsSequential => false;

    /// <summary>Whether having the best bound earns it the full effort, and leaves the others only a little.</summary>
    bool MayLead => true;

    /// <summary>False while it waits for what another search will leave in the problem.</summary>
    bool IsReady => true;

    /// <summary>Searches on until the meter's turn is over.</summary>
    /// <param name="onStep">Called often, on the searching threads.</param>
    /// <returns><see cref="Status.Limit"/> if there is more to do, and <see cref="Status.Unproven"/> to drop out.</returns>
    /// <exception cref="OperationCanceledException">The deadline has passed. The bound still holds.</exception>
    Status TakeTurn(Action? onStep);
}
