namespace Bilevel.Methods;

/// <summary>A method that solves a complementarity program and offers its points to an <see cref="Incumbent"/>.</summary>
internal interface IMethod
{
    /// <summary>A true bound in the program's units, perhaps infinite. It may be read at any time.</summary>
    double Bound { get; }

    /// <summary>The subproblems solved so far.</summary>
    long Iterations { get; }

    /// <summary>Searches to the end or to the deadline.</summary>
    /// <param name="onStep">Called often, on the searching threads.</param>
    Status Run(Action? onStep);
}
