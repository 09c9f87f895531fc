using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Lanes = System.Runtime.Intrinsics.Vector512<double>;

namespace Bilevel.Methods;

/// <summary>Some affine functions, stored without the lanes of the axes that are not used.</summary>
internal readonly struct AffineList
{
    private readonly double[] terms;
    private readonly int stride;

    public AffineList(ReadOnlySpan<Affine> functions, int dimensions)
    {
        (Count, stride) = (functions.Length, 1 + dimensions);
        terms = new double[(Count * stride) + Kernel.Width - stride];
        for (int index = 0; index < Count; index++)
        {
            Kernel.Store(functions[index].Terms, terms, index * stride);
        }
    }

    public int Count { get; }

    public long Bytes => 24 + (sizeof(double) * terms.Length);

    public Affine this[int index]
    {
        [MethodImpl(Kernel.Inline)]
        get => new(Kernel.Load(terms, index * stride) & Vector512.LessThan(Lanes.Indices, Vector512.Create<double>(stride)));
    }

    public Affine[] ToArray()
    {
        var functions = new Affine[Count];
        for (int index = 0; index < Count; index++)
        {
            functions[index] = this[index];
        }

        return functions;
    }
}
