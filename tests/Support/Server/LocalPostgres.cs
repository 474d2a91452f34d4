using System.Diagnostics;

namespace Swarmdeck.Tests;

/// <summary>A PostgreSQL of this process's own on loopback, in a folder that goes with it.</summary>
internal static class LocalPostgres
{
    /// <summary>
    /// The server lives until its standard input closes, which happens however this process ends. It needs no durability, and the
    /// cluster tests need more connections than the usual 100.
    /// </summary>
    private const string Script = """
        bin=$1 port=$2 folder=$(mktemp -d) || exit
        trap '"$bin/pg_ctl" -D "$folder/data" -m immediate stop >/dev/null 2>&1; rm -rf "$folder"' EXIT
        trap exit HUP INT TERM PIPE
        read -r password && echo "$password" >"$folder/password" &&
        "$bin/initdb" -D "$folder/data" -U swarmdeck -E UTF8 --locale=C -A scram-sha-256 --pwfile="$folder/password" --no-sync >/dev/null &&
        "$bin/pg_ctl" -D "$folder/data" -l "$folder/log" -w start </dev/null >/dev/null \
          -o "-p $port -c listen_addresses=127.0.0.1 -c unix_socket_directories='' -c fsync=off -c max_connections=300" &&
        echo ready && cat >/dev/null
        """;

    private static Process keeper;

    /// <summary>Gives its connection string, without a database.</summary>
    public static async Task<string> StartAsync()
    {
        var port = Ports.Free();
        var password = Guid.NewGuid().ToString("N");
        string[] command = ["sh", "-c", Script, "postgres", ProgramFolder(), $"{port}"];

        // PostgreSQL refuses to run as root.
        if (Environment.IsPrivilegedProcess)
            command = [Needs.Program("runuser"), "-u", "postgres", "--", .. command];

        keeper = Process.Start(new ProcessStartInfo(command[0], command[1..])
        {
            WorkingDirectory = "/",
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        });
        await keeper.StandardInput.WriteLineAsync(password);
        if (await keeper.StandardOutput.ReadLineAsync() != "ready")
            throw new InvalidOperationException($"PostgreSQL did not start: {await keeper.StandardError.ReadToEndAsync()}");
        return $"Host=127.0.0.1;Port={port};Username=swarmdeck;Password={password}";
    }

    /// <summary>Debian keeps the server's programs off the PATH.</summary>
    public static string ProgramFolder()
    {
        const string debian = "/usr/lib/postgresql";
        var versions = Directory.Exists(debian) ? Directory.GetDirectories(debian) : [];
        var initdb = versions.Order().Select(version => Path.Combine(version, "bin", "initdb")).LastOrDefault(File.Exists);
        return Path.GetDirectoryName(initdb ?? Needs.Program("initdb"));
    }
}
