using System.Diagnostics;

namespace Swarmdeck.Tests;

/// <summary>A real broker on loopback, which can be killed and started again on its port.</summary>
internal sealed class Mosquitto : IDisposable
{
    private const string DebiansPath = "/usr/sbin/mosquitto";

    private readonly ScratchFolder folder = new();
    private Daemon daemon;

    public int Port { get; } = Ports.Free();

    /// <returns>The file's path, for a line of the configuration.</returns>
    public string Write(string name, string text) => folder.Write(name, text);

    /// <param name="configuration">Lines for its listener.</param>
    public async Task StartAsync(params string[] configuration)
    {
        // As root it would otherwise become a user who cannot read the folder.
        string[] lines = [$"user {Environment.UserName}", $"listener {Port} 127.0.0.1", "allow_anonymous true", .. configuration];
        var program = File.Exists(DebiansPath) ? DebiansPath : Needs.Program("mosquitto");
        daemon = new Daemon(new ProcessStartInfo(program, ["-c", Write("mosquitto.conf", string.Join('\n', lines) + "\n")]));
        await daemon.LineWithAsync(" running");
    }

    public void Kill()
    {
        daemon?.Dispose();
        daemon = null;
    }

    public void Dispose()
    {
        Kill();
        folder.Dispose();
    }
}
