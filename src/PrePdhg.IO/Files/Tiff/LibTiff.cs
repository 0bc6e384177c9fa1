using System.Globalization;
using BitMiracle.LibTiff.Classic;

namespace PrePdhg.IO.Files;

/// <summary>Opens LibTiff on a stream that stays the caller's, and keeps its complaints off the console.</summary>
internal static class LibTiff
{
    [ThreadStatic]
    private static string? complaint;

    static LibTiff() => Tiff.SetErrorHandler(new Listener());

    public static Tiff? Open(Stream stream, string mode)
    {
        complaint = null;
        stream.Position = 0;
        return Tiff.ClientOpen("image", mode, stream, new BorrowedStream());
    }

    /// <summary>Returns and forgets the first error or warning on this thread since the last call.</summary>
    public static string? TakeComplaint() => Interlocked.Exchange(ref complaint, null);

    private sealed class BorrowedStream : TiffStream
    {
        public override void Close(object clientData) => ((Stream)clientData).Flush();
    }

    private sealed class Listener : TiffErrorHandler
    {
        public override void ErrorHandler(Tiff tif, string method, string format, params object[] args) => Record(format, args);

        public override void WarningHandler(Tiff tif, string method, string format, params object[] args) => Record(format, args);

        private static void Record(string format, object[] args)
        {
            try
            {
                complaint ??= string.Format(CultureInfo.InvariantCulture, format, args);
            }
            catch (FormatException)
            {
                complaint = format;
            }
        }
    }
}
