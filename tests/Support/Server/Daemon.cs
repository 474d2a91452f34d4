using System.Collections.Concurrent;
using System.Diagnostics;

namespace Swarmdeck.Tests;

/// <summary>A program that runs beside a test, and is killed when the test ends.</summary>
internal sealed class Daemon : IDisposable
{
    private readonly ConcurrentQueue<string> lines = new();

    public Daemon(ProcessStartInfo start)
    {
        start.RedirectStandardOutput = start.RedirectStandardError = true;
        Process = Process.Start(start);
        Process.OutputDataReceived += (_, line) => lines.Enqueue(line.Data ?? "");
        Process.ErrorDataReceived += (_, line) => lines.Enqueue(line.Data ?? "");
        Process.BeginOutputReadLine();
        Process.BeginErrorReadLine();
    }

    public Process Process { get; }

    public string Log => string.Join('\n', lines);

    /// <summary>The first line that it has written with some text in it, once there is one.</summary>
    public Task<string> LineWithAsync(string text) => Eventually.Async(
        () => Task.FromResult(lines.FirstOrDefault(line => line.Contains(text, StringComparison.Ordinal))),
        line => line is not null
            || (Process.HasExited ? throw new InvalidOperationException($"It ended before it said '{text}':\n{Log}") : false));

    /// <param name="signal">Such as TERM, STOP or CONT.</param>
    public Task SignalAsync(string signal) => Shell.RunAsync("sh", "-c", $"kill -{signal} {Process.Id}");

    /// <summary>SIGKILL: it gets no chance to tidy up.</summary>
    public void Kill()
    {
        Process.Kill(entireProcessTree: true);
        Process.WaitForExit();
    }

    public void Dispose()
    {
        Kill();
        Process.Dispose();
    }
}
