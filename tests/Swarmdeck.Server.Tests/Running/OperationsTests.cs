using System.Collections.Concurrent;
using System.IO.Pipelines;
using System.Net;
using System.Net.Http.Json;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Text.Json;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.SignalR.Client;
using Microsoft.Extensions.Logging;
using Swarmdeck.Contracts;

namespace Swarmdeck.Server.Tests.Running;

public class OperationsTests
{
    [Fact, Slow]
    public async Task PastALimitComesAQuickRefusalAndStopIsNeverRefused()
    {
        using var server = await RunningServer.StartAsync(Store.Sqlite, "--max-viewers", "3");
        await server.CreateAsync(SmallPlate.Spec());
        await server.PostAsync("installations/small/stop");

        // A viewer's negotiation has a place for a moment after its answer, so one place is left for that.
        HubConnection[] hubs = [await server.ConnectAsync(), await server.ConnectAsync()];
        var frames = (await Task.WhenAll(hubs.Select(hub => hub.StreamAsync<Frame>("Frames", "small").Take(8).ToListAsync().AsTask())))
            .SelectMany(seen => seen).ToList();
        await Eventually.Async(() => server.MetricAsync("viewers"), viewers => viewers == 2);
        Assert.InRange(await server.MetricAsync("frame_encodings_total"), 1, frames.Count - 1);
        await using var third = await server.ConnectAsync();
        Assert.Equal(HttpStatusCode.TooManyRequests, (await Assert.ThrowsAsync<HttpRequestException>(server.ConnectAsync)).StatusCode);

        var bodies = Enumerable.Range(0, 65).Select(_ => new Pipe()).ToList();
        var uploads = bodies.ConvertAll(body => server.Http.SendAsync(new HttpRequestMessage(HttpMethod.Post, "fields?name=slow")
        {
            Content = new StreamContent(body.Reader.AsStream()),
            Headers = { ExpectContinue = true },
        }));
        await Eventually.Async(() => server.MetricAsync("refusals_total"), refusals => refusals == 2);
        await server.PostAsync("installations/small/stop");
        bodies.ForEach(body => body.Writer.Complete());
        var refused = Assert.Single(await Task.WhenAll(uploads), answer => answer.StatusCode == HttpStatusCode.TooManyRequests);
        Assert.True(refused.Headers.RetryAfter is not null && (await refused.Content.ReadAsStringAsync()).Contains("64 uploads"));

        using var large = new HttpRequestMessage(HttpMethod.Post, "installations/small/tasks")
        {
            Content = new ByteArrayContent(new byte[9 << 20]),
            Headers = { ExpectContinue = true },
        };
        Assert.Equal(HttpStatusCode.RequestEntityTooLarge, (await server.Http.SendAsync(large)).StatusCode);
        await Task.WhenAll(hubs.Select(hub => hub.DisposeAsync().AsTask()));
    }

    [Fact, Slow]
    public async Task ItServesHttpsBelievesOnlyItsProxiesAndSendsLogsAndTracesWhereItIsTold()
    {
        using var folder = new ScratchFolder();
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        using var certificate = new CertificateRequest("CN=localhost", key, HashAlgorithmName.SHA256)
            .CreateSelfSigned(DateTimeOffset.UtcNow.AddDays(-1), DateTimeOffset.UtcNow.AddDays(1));
        await File.WriteAllTextAsync(folder.PathOf("site.pem"), certificate.ExportCertificatePem());
        await File.WriteAllTextAsync(folder.PathOf("site.key"), key.ExportPkcs8PrivateKeyPem());
        var traces = new ConcurrentQueue<string>();
        await using var collector = await StartCollectorAsync(traces);
        using var server = await RunningServer.StartAsync(null, arguments =>
        {
            var start = Tool.StartInfo([.. arguments.Select(one => one == "http://127.0.0.1:0" ? $"{one};https://127.0.0.1:0" : one)]);
            start.Environment["OTEL_EXPORTER_OTLP_ENDPOINT"] = collector.Urls.First();
            start.Environment["OTEL_EXPORTER_OTLP_PROTOCOL"] = "http/protobuf";
            start.Environment["OTEL_BSP_SCHEDULE_DELAY"] = "100";
            start.Environment["SWARMDECK_TRUSTED_PROXIES"] = "127.0.0.1, 10.0.0.0/8";
            return start;
        }, [.. KillTrial.Flags, "--certificate", folder.PathOf("site.pem"), "--certificate-key", folder.PathOf("site.key")]);

        var https = (await server.Daemon.LineWithAsync("listening on")).Split([' ', ','])
            .Single(word => word.StartsWith("https:", StringComparison.Ordinal));
        using var browser = new HttpClient(new HttpClientHandler
        {
            AllowAutoRedirect = false,
            ServerCertificateCustomValidationCallback = (_, shown, _, _) => shown.Thumbprint == certificate.Thumbprint,
        });
        var signIn = await browser.GetAsync(https + server.SignInLink.PathAndQuery);
        Assert.Contains("secure", signIn.Headers.GetValues("Set-Cookie").Single());
        Assert.True(signIn.Headers.Contains("Strict-Transport-Security"));
        Assert.Contains("default-src 'self'",
            (await browser.GetAsync($"{https}/reference/")).Headers.GetValues("Content-Security-Policy").Single());

        server.Http.DefaultRequestHeaders.Add("X-Forwarded-For", "192.0.2.66, 192.0.2.7, 10.1.1.1");
        await server.CreateAsync(SmallPlate.Spec());
        Assert.Equal("192.0.2.7", (await server.GetAsync<Page<AuditEntry>>("audit")).Items[0].Address);

        var task = await server.FinishAsync(await server.SubmitAsync("small", new { type = "retract" }));
        var logged = JsonSerializer.Deserialize<JsonElement>(await server.Daemon.LineWithAsync("is now Succeeded"));
        Assert.Equal(task.Id, logged.GetProperty("State").GetProperty("TaskId").GetString());
        await Eventually.Async(() =>
            traces.Any(sent => sent.Contains("retract running")) && traces.Any(sent => sent.Contains("/installations/{id}/tasks")));
        Assert.InRange(await server.MetricAsync("ticks_total"), 1, double.MaxValue);
    }

    [Fact, Slow]
    public async Task ABackupOfARunningSqliteServerMovesItToPostgres()
    {
        using var folder = new ScratchFolder();
        var file = folder.PathOf("night.backup");
        var database = await TestDatabase.NewPostgresAsync();
        using var old = await RunningServer.HostAsync();
        await old.CreateAsync(SmallPlate.Spec());
        await old.CreateAsync(Checks.Remote("real"));
        var field = await old.UploadSmallFieldAsync(1);
        var done = await old.FinishAsync(await old.ConfigureAsync("small", field));
        var open = await old.ConfigureAsync("real", field);
        var token = await old.PostAsync<ApiToken>("tokens", new NewApiToken("script", [new Grant(Role.Observer)]));

        Assert.Equal(0, (await Tool.RunAsync("backup", file, "--data", old.DataFolder)).ExitCode);
        Assert.Contains("Another Swarmdeck is using", (await Tool.RunAsync("restore", file, "--data", old.DataFolder, "--replace")).Errors);
        Assert.Contains("real is stopped", (await Tool.RunAsync("restore", file, "--database", database)).Errors);

        using var moved = await old.StartBesideAsync(database);
        using var script =
            new HttpClient { BaseAddress = moved.Http.BaseAddress, DefaultRequestHeaders = { Authorization = new("Bearer", token.Token) } };
        Assert.Equal(await old.Http.GetStringAsync($"tasks/{done.Id}"), await script.GetStringAsync($"tasks/{done.Id}"));
        Assert.Equal(TaskState.Queued, (await script.GetFromJsonAsync<TaskInfo>($"tasks/{open.Id}", WireJson.Options)).State);
        Assert.Equal(InstallationState.Stopped, (await moved.GetAsync<Installation>("installations/real")).State);
        await moved.AssertConfiguredAsync(await moved.ConfigureAsync("small", await moved.UploadSmallFieldAsync(2)));
    }

    [Theory]
    [InlineData("--cluster needs PostgreSQL", "--cluster")]
    [InlineData("needs --certificate", "--urls", "https://127.0.0.1:0")]
    [InlineData("--retention-days must be from", "--retention-days", "0")]
    [InlineData("not 'proxy'", "--trusted-proxies", "proxy")]
    public async Task AWrongFlagIsNamed(string message, params string[] flags)
    {
        using var data = new ScratchFolder();

        var result = await Tool.RunAsync(["serve", "--data", data.Root, .. flags]);

        Assert.True(result.ExitCode == 2 && result.Errors.Contains(message), result.Errors);
    }

    private static async Task<WebApplication> StartCollectorAsync(ConcurrentQueue<string> traces)
    {
        var builder = WebApplication.CreateSlimBuilder();
        builder.Logging.ClearProviders();
        var collector = builder.Build();
        collector.Urls.Add("http://127.0.0.1:0");
        collector.MapPost("/v1/traces", async context => traces.Enqueue(await new StreamReader(context.Request.Body).ReadToEndAsync()));
        await collector.StartAsync();
        return collector;
    }
}
