namespace Bilevel.Formats;

/// <summary>What can say where in a file a fault is.</summary>
internal interface IPlaces
{
    CancellationToken Cancellation { get; }

    ModelException Error(Token token, string problem, string remedy);
}

/// <summary>Exact arithmetic on a file's numbers, within the reader's limits.</summary>
internal static class Arithmetic
{
    /// <summary>The product or the quotient.</summary>
    public static Number Scale(Number a, Number b, bool divides, IPlaces places, in Token place) =>
        a is { Value: 1, Digits: null } && b.Digits is null && !divides ? b : InRange(a, b, divides, places, place);

    public static Number Add(Number a, Number b, IPlaces places, in Token place) =>
        a + b is { Digits: null or { Length: <= ReaderLimits.NumberLength } } sum && !double.IsNaN(sum.Value)
            ? sum
            : throw OutOfRange("sum", places, place);

    private static Number InRange(Number a, Number b, bool divides, IPlaces places, Token place)
    {
        places.Cancellation.ThrowIfCancellationRequested();
        if (divides && b.Value == 0)
        {
            throw places.Error(place, "This divides by zero.", "Correct the divisor, or leave the case out with a condition.");
        }

        Number result = divides ? a / b : a * b;
        bool areFinite = double.IsFinite(a.Value) && double.IsFinite(b.Value);
        bool underflows = areFinite && a.Value != 0 && b.Value != 0 && Math.Abs(result.Value) < 1e-307 && Math.Abs(a.Value) != 1;
        return underflows || (areFinite && !double.IsFinite(result.Value)) || result.Digits?.Length > ReaderLimits.NumberLength
            ? throw OutOfRange(divides ? "quotient" : "product", places, place)
            : result;
    }

    private static ModelException OutOfRange(string noun, IPlaces places, Token place) => places.Error(
        place,
        $"This {noun} is out of range, or longer than the limit of {ReaderLimits.NumberLength} digits.",
        "Rescale or round it.");
}
