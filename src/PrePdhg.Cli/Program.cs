using PrePdhg.Cli;
using PrePdhg.Cli.Native;

return NativeImage.TryRun(args) ?? Tool.RunInConsole(args);
