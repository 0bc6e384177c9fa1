namespace PrePdhg.Integration.Tests;

/// <summary>A program that was compiled with a release and its generator, and runs on that library or on today's.</summary>
internal sealed class OldProgram
{
    private readonly Scratch scratch;
    private readonly string name;

    public OldProgram(Scratch scratch, string name, string reference, string source)
    {
        this.scratch = scratch;
        this.name = name;
        Consumer.Create(scratch, name, reference, source);
        scratch.Run("dotnet", "build", name, "-c", "Release", "-o", $"{name}.released");

        string today = Directory.CreateDirectory(scratch.PathOf($"{name}.today")).FullName;
        foreach (string file in Directory.GetFiles(scratch.PathOf($"{name}.released")))
        {
            File.Copy(file, Path.Join(today, Path.GetFileName(file)));
        }

        File.Copy(typeof(Problem).Assembly.Location, Path.Join(today, "PrePdhg.Dsl.dll"), overwrite: true);
    }

    public string[] RunAsReleased(params string[] arguments) => Run("released", arguments);

    public string[] RunToday(params string[] arguments) => Run("today", arguments);

    private string[] Run(string library, string[] arguments) =>
        scratch.Run("dotnet", [$"{name}.{library}/{name}.dll", .. arguments]).Trim().ReplaceLineEndings("\n").Split('\n');
}
