namespace Swarmdeck.Tests;

/// <summary>A limit on the size of files stands in for the disk. With SIGXFSZ ignored, a write past it fails as on a full one.</summary>
internal static class FullDisk
{
    public static Task<RunningServer> StartServerAsync() => RunningServer.StartAsync(null, arguments =>
    {
        var start = Tool.StartInfo(arguments);
        Array.ForEach([start.FileName, "trap '' XFSZ; exec \"$0\" \"$@\"", "-c"], first => start.ArgumentList.Insert(0, first));
        start.FileName = "sh";
        return start;
    });

    public static Task FillDiskAsync(this RunningServer server) => LimitAsync(server, "1");

    public static Task EmptyDiskAsync(this RunningServer server) => LimitAsync(server, "unlimited");

    private static async Task LimitAsync(RunningServer server, string bytes) =>
        Assert.Equal(
            0, (await Shell.RunAsync(Needs.Program("prlimit"), $"--pid={server.Daemon.Process.Id}", $"--fsize={bytes}:")).ExitCode);
}
