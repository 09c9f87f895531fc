using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using System.Text;

namespace Bilevel.Tests.Numerics;

/// <summary>The runtime ignores a switch that it does not know, so a run that relies on one must see that it worked.</summary>
public class InstructionSetTests
{
    [SwitchedOffFact("AVX512")]
    public void Avx512_is_off()
    {
        Assert.False(Avx512F.IsSupported || Vector512.IsHardwareAccelerated);

        // That says nothing on a processor without it, where only the name can be checked.
        string runtime = Assert.Single(Directory.GetFiles(RuntimeEnvironment.GetRuntimeDirectory(), "*coreclr.*"));
        Assert.True(File.ReadAllBytes(runtime).AsSpan().IndexOf(Encoding.Unicode.GetBytes("EnableAVX512\0")) >= 0);
    }

    [SwitchedOffFact("AVX2")]
    public void Avx2_is_off() => Assert.False(Avx2.IsSupported || Vector256.IsHardwareAccelerated);

    private sealed class SwitchedOffFactAttribute : FactAttribute
    {
        public SwitchedOffFactAttribute(string instructions) =>
            Skip = Environment.GetEnvironmentVariable($"DOTNET_Enable{instructions}") == "0"
                ? null
                : $"It is for a run with DOTNET_Enable{instructions}=0.";
    }
}
