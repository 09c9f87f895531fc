using System.Diagnostics.CodeAnalysis;

namespace Bilevel.Proofs.Checking;

/// <summary>A step of a certificate does not hold.</summary>
internal sealed class RejectionException(string reason) : Exception(reason)
{
    public static void Require([DoesNotReturnIf(false)] bool holds, string reason)
    {
        if (!holds)
        {
            throw new RejectionException(reason);
        }
    }
}
