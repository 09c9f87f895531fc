using System.IO.Compression;
using System.Text;
using Bilevel.Formats;

namespace Bilevel.Proofs;

/// <summary>Opens a certificate for the checker. A file that cannot be read is bad input, not a rejected proof.</summary>
internal static class CertificateFile
{
    public static Verdict Check(Model model, string path, Relaxation relax, CancellationToken cancellation)
    {
        try
        {
            using FileStream file = File.OpenRead(path);
            bool isPacked = path.EndsWith(".gz", StringComparison.OrdinalIgnoreCase);
            using var text = new StreamReader(isPacked ? new GZipStream(file, CompressionMode.Decompress) : file, Encoding.UTF8);
            return CertificateReader.Check(model, relax, text, cancellation);
        }
        catch (Exception fault) when (AtomicFile.IsFileFault(fault))
        {
            throw FileBytes.Unreadable(path, fault);
        }
    }
}
