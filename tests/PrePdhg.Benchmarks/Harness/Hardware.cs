using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace PrePdhg.Benchmarks.Harness;

internal static class Hardware
{
    private const string CpuInfo = "/proc/cpuinfo";

    public static int VectorBits => Vector512.IsHardwareAccelerated ? 512 : Vector256.IsHardwareAccelerated ? 256 : 128;

    public static string Describe()
    {
        string? model = File.Exists(CpuInfo)
            ? File.ReadLines(CpuInfo).FirstOrDefault(line => line.StartsWith("model name", StringComparison.Ordinal))
            : null;
        return $"Hardware: {model?.Split(':', 2)[1].Trim() ?? $"{RuntimeInformation.ProcessArchitecture}"}, {Environment.ProcessorCount} logical cores, {VectorBits}-bit vectors, "
            + $"{GC.GetGCMemoryInfo().TotalAvailableMemoryBytes >> 30} GiB; {RuntimeInformation.OSDescription}; {RuntimeInformation.FrameworkDescription}.";
    }
}
