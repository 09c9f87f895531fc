namespace Bilevel.Lp;

/// <summary>
/// Solves one <see cref="LinearProgram"/> again and again as its bounds and costs change. An engine only proposes:
/// <see cref="CheckedLp"/> decides. Multipliers have the signs that <see cref="DualBound"/> states.
/// </summary>
internal interface ILinearEngine : IDisposable
{
    /// <summary>The pivots so far, if the engine counts them.</summary>
    long Pivots { get; }

    /// <summary>The effort of its pivots and probes so far, as a <see cref="Meter"/> counts it.</summary>
    long Effort { get; }

    /// <summary>
    /// Solves from the last basis, and may stop once the objective passes the cutoff. It is in doubt if the pivots run out.
    /// </summary>
    /// <exception cref="OperationCanceledException">The deadline has passed.</exception>
    LpStatus Solve(double cutoff, long mostPivots = long.MaxValue);

    /// <summary>The last point, by variable.</summary>
    void GetValues(Span<double> values);

    /// <summary>By row: the last duals, or the Farkas ray if the program was infeasible.</summary>
    void GetMultipliers(Span<double> multipliers);

    /// <summary>
    /// One step of iterative refinement: changes multipliers so that what rounding left in the basic variables' entries of
    /// their d, as <see cref="DualBound"/> has it, goes away. An entry from the largest error on stays. False if the engine
    /// cannot, or finds nothing to do.
    /// </summary>
    bool Refine(ReadOnlySpan<double> reduced, double largestError, Span<double> multipliers);

    /// <summary>
    /// The same for the point: changes the basic variables so that rows no longer exceed their own variables by the residuals.
    /// False if the engine cannot.
    /// </summary>
    bool RefineValues(ReadOnlySpan<double> residuals, Span<double> values);

    /// <summary>By variable: the improving direction of an unbounded program.</summary>
    void GetRay(Span<double> ray);

    /// <summary>
    /// By variable: how the point moves with one nonbasic variable while the basis stays. False if that variable is basic, or if
    /// the engine cannot tell.
    /// </summary>
    bool GetRates(int variable, Span<double> rates);

    /// <summary>
    /// At an optimum, a quick lower estimate of the rise in objective if a variable had to reach the target, with
    /// infinity for "it cannot". Unless the span is empty it receives the duals, or the Farkas ray, that show it.
    /// </summary>
    double Probe(int variable, double target, Span<double> multipliers);

    /// <summary>By variable: whether it is basic; none is if the engine has no basis.</summary>
    void GetBasis(Span<bool> isBasic);

    /// <summary>Goes to a basis from <see cref="GetBasis"/>, or near it. Only speed depends on it.</summary>
    void SetBasis(ReadOnlySpan<bool> isBasic);

    /// <summary>Sheds the rounding errors gathered so far.</summary>
    void Refactorise();

    /// <summary>Remembers the basis, so that the matching <see cref="Pop"/> can return to it. Only speed depends on it.</summary>
    void Push();

    void Pop();
}
