using System.Runtime.InteropServices;
using BenchmarkDotNet.Attributes;
using Bilevel.Numerics;

namespace Bilevel.Bench.Kernels;

/// <summary>The tableau's inner loop beside a plain copy of the same rows, which runs at the cache's bandwidth.</summary>
#pragma warning disable CS1591 // BenchmarkDotNet needs the class to be public; nobody else calls it.
public unsafe class KernelBenchmarks
{
    public const int Width = 200;
    public const int Batch = 8;

    private double* rows;
    private double* copies;
    private double* factors;
    private double** updates;

    /// <summary>With its copy, the smaller tableau fits the first-level cache and the larger, Case 4's, the second.</summary>
    [Params(8, 150)]
    public int Rows { get; set; }

    public long Bytes => (long)Rows * Width * sizeof(double);

    [GlobalSetup]
    public void Allocate()
    {
        nuint size = (nuint)((((2 * Rows) + Batch) * Width) + (2 * Batch)) * sizeof(double);
        rows = (double*)NativeMemory.AlignedAlloc(size, 64);
        NativeMemory.Clear(rows, size);
        copies = rows + (Rows * Width);
        factors = copies + ((Rows + Batch) * Width);
        updates = (double**)(factors + Batch);
        for (int k = 0; k < Batch; k++)
        {
            updates[k] = copies + ((Rows + k) * Width);
        }
    }

    [GlobalCleanup]
    public void Free() => NativeMemory.AlignedFree(rows);

    [Benchmark(Baseline = true)]
    public void Copy() => Buffer.MemoryCopy(rows, copies, Bytes, Bytes);

    [Benchmark]
    public void OnePivot() => CatchUp(1);

    [Benchmark]
    public void EightPivotsAtOnce() => CatchUp(Batch);

    private void CatchUp(int pivots)
    {
        for (int row = 0; row < Rows; row++)
        {
            Kernel.Combine(copies + (row * Width), rows + (row * Width), Width, factors, updates, pivots);
        }
    }
}
