using System.Diagnostics;
using Swarmdeck.Tests;

namespace Swarmdeck.Benchmarks.Running;

/// <summary>A PostgreSQL of a benchmark's own, on loopback, to crash and to freeze.</summary>
internal sealed class BreakablePostgres : IAsyncDisposable
{
    private readonly int port = Ports.Free();
    private readonly string password = Guid.NewGuid().ToString("N");
    private string folder;

    public string Connection => $"Host=127.0.0.1;Port={port};Username=swarmdeck;Password={password};Database=postgres";

    public static async Task<BreakablePostgres> CreateAsync()
    {
        var postgres = new BreakablePostgres { folder = (await RunAsync("mktemp", "-d")).Trim() };
        var passwordFile = Path.Combine(postgres.folder, "password");
        await RunAsync("sh", "-c", "echo \"$0\" >\"$1\"", postgres.password, passwordFile);
        await postgres.ControlAsync(
            "initdb", "-U", "swarmdeck", "-E", "UTF8", "--locale=C", "-A", "scram-sha-256", $"--pwfile={passwordFile}");
        await postgres.StartAsync();
        return postgres;
    }

    public Task StartAsync() => ControlAsync(
        "pg_ctl", "start", "-l", Path.Combine(folder, "log"),
        "-o", $"-p {port} -c listen_addresses=127.0.0.1 -c unix_socket_directories=''");

    /// <summary>Ends it with no checkpoint, so that it must recover from its log.</summary>
    public Task CrashAsync() => ControlAsync("pg_ctl", "-m", "immediate", "stop");

    public Task FreezeAsync() => SignalAsync("STOP");

    public Task ThawAsync() => SignalAsync("CONT");

    public async ValueTask DisposeAsync()
    {
        await ThawAsync().ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await CrashAsync().ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        Directory.Delete(folder, recursive: true);
    }

    /// <summary>PostgreSQL refuses to run as root.</summary>
    private static async Task<string> RunAsync(params string[] command)
    {
        if (Environment.IsPrivilegedProcess)
            command = [Needs.Program("runuser"), "-u", "postgres", "--", .. command];

        var result = await Shell.RunAsync(new ProcessStartInfo(command[0], command[1..]) { WorkingDirectory = "/" });
        return result.ExitCode == 0 ? result.Output : throw new InvalidOperationException(result.Errors);
    }

    private Task<string> ControlAsync(string program, params string[] arguments) =>
        RunAsync([Path.Combine(LocalPostgres.ProgramFolder(), program), "-D", Path.Combine(folder, "data"), .. arguments]);

    /// <summary>The postmaster first, so that it starts no child that is missed.</summary>
    private async Task SignalAsync(string signal)
    {
        var postmaster = (await File.ReadAllLinesAsync(Path.Combine(folder, "data", "postmaster.pid")))[0];
        await Shell.RunAsync("sh", "-c", $"kill -{signal} {postmaster}; kill -{signal} $(pgrep -P {postmaster})");
    }
}
