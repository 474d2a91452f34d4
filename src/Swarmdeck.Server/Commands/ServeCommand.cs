using System.CommandLine;
using System.Net.Sockets;
using Swarmdeck.Core.Input;
using Swarmdeck.Server.Hosting;
using Swarmdeck.Server.SignIn;
using Swarmdeck.Storage;

namespace Swarmdeck.Server.Commands;

internal static class ServeCommand
{
    private static readonly Option<string?> Urls = new("--urls") { Description = $"Where to listen; {ServerSettings.DefaultUrls} by default.", HelpName = "URL" };
    private static readonly Option<string?> Data = new("--data") { Description = "The folder for simulators and the SQLite store.", HelpName = "DIR" };
    private static readonly Option<string?> Connection = new("--database")
    {
        Description = "A PostgreSQL connection string, or set SWARMDECK_DATABASE; without one, SQLite.",
        HelpName = "CONNECTION",
    };

    private static readonly Option<bool> Demo = new("--demo") { Description = "Keep simulated robots at work on generated tasks." };

    public static Command Create()
    {
        var command = new Command("serve", "Runs the server.") { Urls, Data, Connection, Demo };
        command.SetAction(RunAsync);
        return command;
    }

    private static async Task<int> RunAsync(ParseResult parsed, CancellationToken cancellation)
    {
        var settings = new ServerSettings
        {
            Urls = parsed.GetValue(Urls) ?? ServerSettings.DefaultUrls,
            DataFolder = parsed.GetValue(Data) ?? Variable("SWARMDECK_DATA"),
            Database = parsed.GetValue(Connection) ?? Variable("SWARMDECK_DATABASE"),
            AdminToken = Variable("SWARMDECK_ADMIN_TOKEN"),
            OpenId = OpenIdSettings.From(Variable),
            Demo = parsed.GetValue(Demo),
        };
        await using var app = await SwarmdeckServer.CreateAsync(settings, cancellation);
        try
        {
            await app.StartAsync(cancellation);
        }
        catch (Exception error) when (error is IOException or SocketException or FormatException or InvalidOperationException)
        {
            await app.StopAsync(CancellationToken.None);
            throw new InputException($"Cannot listen on {settings.Urls}: {error.Message} Choose another address with --urls.");
        }

        Greet(app, settings);
        await app.WaitForShutdownAsync(cancellation);
        return CommandLine.Success;
    }

    private static void Greet(WebApplication app, ServerSettings settings)
    {
        var address = app.Urls.First().Replace("[::]", "localhost", StringComparison.Ordinal).Replace("0.0.0.0", "localhost", StringComparison.Ordinal);
        var next = settings.Demo ? $"&next=/installations/{KnownKinds.All[0].DemoInstallation.Id}" : "";
        Terminal.Say($"""
            Swarmdeck is listening on {string.Join(" and ", app.Urls)}, with {app.Services.GetRequiredService<Database>().Description}.
            To sign in, open this link:

                {address}/sign-in?token={app.Services.GetRequiredService<AdminTokens>().LinkToken}{next}

            """);
    }

    private static string? Variable(string name) => Environment.GetEnvironmentVariable(name)?.Trim() is { Length: > 0 } value ? value : null;
}
