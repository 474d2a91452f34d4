using System.Diagnostics;

namespace Swarmdeck.Tests;

internal sealed record ShellResult(int ExitCode, string Output, string Errors);

/// <summary>Runs another program to its end.</summary>
internal static class Shell
{
    public static Task<ShellResult> RunAsync(string program, params string[] arguments) =>
        RunAsync(new ProcessStartInfo(program, arguments));

    public static async Task<ShellResult> RunAsync(ProcessStartInfo start)
    {
        start.RedirectStandardOutput = start.RedirectStandardError = true;
        using var process = Process.Start(start);
        using var patience = new CancellationTokenSource(TimeSpan.FromMinutes(5));
        using var kill = patience.Token.Register(() => process.Kill(entireProcessTree: true));
        var output = process.StandardOutput.ReadToEndAsync();
        var errors = process.StandardError.ReadToEndAsync();
        await process.WaitForExitAsync();
        return new ShellResult(process.ExitCode, await output, await errors);
    }
}
