namespace Bilevel.Lp;

/// <summary>A concave function that is the least of many affine pieces, which are found as they are needed.</summary>
internal interface IEnvelope
{
    /// <summary>Those that the pieces may depend on, in order.</summary>
    int[] Columns { get; }

    /// <summary>The factor, not negative, with which it is subtracted from an objective.</summary>
    double Weight { get; }

    /// <summary>Any one of the pieces.</summary>
    AffineFunction FirstPiece { get; }

    /// <summary>The least at a point among the pieces met so far, if it is below the limit.</summary>
    AffineFunction? LeastKnown(double[] x, double limit);

    /// <summary>A piece that is below the limit at a point, where no known one is. Missing one only weakens a bound.</summary>
    AffineFunction? LeastNew(double[] x, double limit);
}
