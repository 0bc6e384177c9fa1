using PrePdhg.Benchmarks.Harness;
using PrePdhg.Benchmarks.Peers;
using PrePdhg.IO.Files;

namespace PrePdhg.Benchmarks.Inputs;

/// <summary>The photographs that come with Debian's scikit-image.</summary>
internal static class Photographs
{
    public static NumericArray Read(string name)
    {
        var locate = new Command(Peer.Interpreter, "-c", "import skimage; print(skimage.__path__[0])");
        Debian.Require(locate, "python3-skimage");
        string path = Path.Join(locate.Output(), "data", name);
        return File.Exists(path) ? ArrayReader.Read(path) : throw new SkippedException($"This scikit-image has no {name}.");
    }
}
