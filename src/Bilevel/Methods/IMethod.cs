namespace Bilevel.Methods;

/// <summary>A method that solves a <see cref="Problem"/> and offers its points to that problem's incumbent.</summary>
internal interface IMethod
{
    /// <summary>A true bound in the program's units, perhaps infinite. It may be read at any time.</summary>
    double Bound { get; }

    /// <summary>The subproblems solved so far.</summary>
    long Iterations { get; }

    /// <summary>Whether its steps are so few that the user hears of each.</summary>
    bool ReportsEveryStep => false;

    /// <summary>Searches to the end or to the deadline.</summary>
    /// <param name="onStep">Called often, on the searching threads.</param>
    Status Run(Action? onStep);

    /// <summary>Lets the method have the last word on the answer that its run has led to.</summary>
    Answer Conclude(Answer found) => found;
}
