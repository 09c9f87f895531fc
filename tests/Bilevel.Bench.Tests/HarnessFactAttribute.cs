namespace Bilevel.Bench.Tests;

/// <summary>A test that is skipped where the benchmark cannot run.</summary>
internal sealed class HarnessFactAttribute : FactAttribute
{
    public HarnessFactAttribute() =>
        Skip = OperatingSystem.IsLinux() && File.Exists("/usr/bin/time") ? null : "The benchmark needs Linux with GNU time.";
}
