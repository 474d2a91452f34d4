using System.CommandLine;
using System.Net.WebSockets;
using System.Threading.Channels;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Remote.Checking;
using Swarmdeck.Server.Control;
using Swarmdeck.Server.SignIn;

namespace Swarmdeck.Server.Commands;

/// <summary>Stands in for the server, so that an adapter can be tried before it is given an installation.</summary>
internal static class CheckAdapterCommand
{
    private const string DriverRoute = "/api/v1/installations/{id}/driver";

    /// <summary>An adapter that has lost its server should be back within a second or two.</summary>
    private static readonly TimeSpan LongestReturn = TimeSpan.FromSeconds(15);

    private static readonly Argument<string?> Spec = new("INSTALLATION")
    {
        Description = "A JSON file with the installation as it would be posted. By default it is the first kind's first preset.",
        Arity = ArgumentArity.ZeroOrOne,
    };

    private static readonly Option<string> Urls = new("--urls")
    {
        Description = "Where to wait for the adapter.",
        DefaultValueFactory = _ => "http://127.0.0.1:5081",
        HelpName = "URL",
    };

    private static readonly Option<bool> Move = new("--move") { Description = "Let robots move: fibre robots are deployed and parked." };

    public static Command Create()
    {
        var command = new Command("check-adapter", "Tests an adapter against the remote-driver protocol, and says what is wrong.")
        {
            Spec, Urls, Move,
        };
        command.SetAction(RunAsync);
        return command;
    }

    private static async Task<int> RunAsync(ParseResult parsed, CancellationToken cancellation)
    {
        var spec = ReadSpec(parsed.GetValue(Spec));
        var trial = new ControlTrial(SpecCheck.KindOf(spec), spec);
        using var ending = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        var callers = Channel.CreateUnbounded<Adapter>();
        await using var door = await ListenAsync(parsed.GetRequiredValue(Urls), callers.Writer, ending.Token);
        Terminal.Say($"Start the adapter afresh, with any token. Waiting at {door.Urls.First()}{DriverRoute.Replace("{id}", spec.Id)}");

        var flaws = 0;
        try
        {
            var first = await callers.Reader.ReadAsync(cancellation);
            Report(new Finding("Sends its token", first.HasToken ? null : "The request had no header 'Authorization: Bearer TOKEN'."));
            var wentThrough = await ProtocolProbe.RunAsync(first.Socket, spec, trial.RobotIds, Report, ending.Token);
            first.Done.SetResult();
            if (wentThrough && await AwaitReturnAsync() is { } second)
                await trial.RunAsync(second.Socket, parsed.GetValue(Move), Report, ending.Token);
        }
        finally
        {
            await trial.DisposeAsync();
            await ending.CancelAsync();
        }

        Terminal.Say(flaws == 0
            ? "The adapter passed. Restart it before a real server, as it has seen this check's epoch."
            : $"{flaws} failed.");
        return flaws == 0 ? CommandLine.Success : CommandLine.Shortfall;

        void Report(Finding finding)
        {
            flaws += finding.Flaw is null ? 0 : 1;
            var line = finding.Flaw is null ? $"ok    {finding.Duty}" : $"FAIL  {finding.Duty}\n      {finding.Flaw}";
            Console.WriteLine(Terminal.Printable(line));
        }

        async Task<Adapter?> AwaitReturnAsync()
        {
            var coming = callers.Reader.ReadAsync(ending.Token).AsTask();
            var isBack = await Task.WhenAny(coming, Task.Delay(LongestReturn, ending.Token)) == coming;
            Report(new Finding("Connects again", isBack ? null : $"It was not back in {LongestReturn.TotalSeconds} s."));
            return isBack ? await coming : null;
        }
    }

    private static InstallationSpec ReadSpec(string? path)
    {
        var spec = path is null
            ? new InstallationSpec { Id = "check", Kind = KnownKinds.All[0].Info.Name }
            : Terminal.In(path, () => StrictJson.Read<InstallationSpec>(Terminal.ReadJson(path)));
        return spec with { Driver = spec.Driver with { Type = DriverSpec.Remote } };
    }

    private static async Task<WebApplication> ListenAsync(string urls, ChannelWriter<Adapter> callers, CancellationToken ending)
    {
        var builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions());
        builder.WebHost.UseKestrelCore().UseUrls(urls);
        builder.Services.AddRoutingCore();
        var app = builder.Build();
        app.UseWebSockets();
        app.Map(DriverRoute, async context =>
        {
            if (!context.WebSockets.IsWebSocketRequest)
            {
                Terminal.Say("A request came that is not for a WebSocket.");
                context.Response.StatusCode = StatusCodes.Status400BadRequest;
                return;
            }

            var hasToken = TokenAuthentication.TokenOf(context.Request) is not null;
            var adapter = new Adapter(await context.WebSockets.AcceptWebSocketAsync(), hasToken);
            callers.TryWrite(adapter);
            await adapter.Done.Task.WaitAsync(ending).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        });

        try
        {
            await app.StartAsync(ending);
            return app;
        }
        catch (Exception error) when (error is FormatException or InvalidOperationException)
        {
            throw new InputException($"--urls must be an http address such as http://127.0.0.1:5081, not '{urls}'.");
        }
    }

    /// <summary>One connection, which lasts until it is done with.</summary>
    private sealed record Adapter(WebSocket Socket, bool HasToken)
    {
        public TaskCompletionSource Done { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);
    }
}
