using System.CommandLine;
using System.Net.Sockets;
using Swarmdeck.Core.Input;
using Swarmdeck.Server.Hosting;
using Swarmdeck.Server.SignIn;
using Swarmdeck.Storage;

namespace Swarmdeck.Server.Commands;

internal static class ServeCommand
{
    public static Command Create()
    {
        var command = new Command("serve", "Runs the server.");
        Array.ForEach(ServeFlags.All, command.Add);
        command.SetAction(RunAsync);
        return command;
    }

    private static async Task<int> RunAsync(ParseResult parsed, CancellationToken cancellation)
    {
        var settings = ServeFlags.Read(parsed);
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
        var address = app.Urls.First().Replace("[::]", "localhost", StringComparison.Ordinal)
            .Replace("0.0.0.0", "localhost", StringComparison.Ordinal);
        var next = settings.Demo ? $"&next=/installations/{KnownKinds.All[0].DemoInstallation.Id}" : "";
        var addresses = string.Join(" and ", app.Urls.Where(url => url != settings.Cluster?.PeerUrl));
        var database = app.Services.GetRequiredService<Database>().Description;
        var tokens = app.Services.GetRequiredService<AdminTokens>();
        Terminal.Say($"""
            Swarmdeck is listening on {addresses}, with {database}.
            To sign in, open this link within {AdminTokens.LinkLife.TotalMinutes} minutes, or use the token in {tokens.TokenPath}:

                {address}/sign-in?token={tokens.LinkToken}{next}

            """);
    }
}
