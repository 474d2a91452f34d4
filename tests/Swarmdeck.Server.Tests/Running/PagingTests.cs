using System.Buffers;
using System.Net;
using System.Text;
using System.Text.Json;
using Microsoft.Extensions.DependencyInjection;
using MimeKit;
using SmtpServer;
using SmtpServer.Authentication;
using SmtpServer.Protocol;
using SmtpServer.Storage;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Server.Control;
using Swarmdeck.Server.Hosting;
using Swarmdeck.Server.Tests.People;

namespace Swarmdeck.Server.Tests.Running;

[Collection(nameof(Facility))]
public class PagingTests(Facility facility)
{
    /// <summary>As a field's name might be: markup for each receiver, and what would end a header or a letter.</summary>
    private const string UsersText = "Étoile <!channel> & @here [x](y)\r\nBcc: other@example.org\r\n.\r\nend";

    [Fact, Slow]
    public async Task WhileTheDatabaseIsFrozenPagesGoFromMemoryTheHeartbeatStopsAndHealthSaysSo()
    {
        var (wire, database) = Wire.ToPostgres(await TestDatabase.NewPostgresAsync());
        using var cable = wire;
        using var server = await RunningServer.HostAsync(database);
        await using var receiver = await PageReceiver.StartAsync();
        await server.CreateAsync(Checks.Remote("plate"));
        var room = server.Services.GetRequiredService<Installations>()["plate"].Room;
        var pager = await server.Client.CreateWebhookAsync(receiver.Hook("pager") with { LeastSeverity = Severity.Critical });
        await server.Client.CreateWebhookAsync(receiver.Hook("director") with { AfterS = 3600 });
        await server.Client.CreateWebhookAsync(receiver.Hook("monitor", WebhookFormat.Heartbeat) with { EveryS = 1 });
        room.Raise(new Alarm(Severity.Critical, "before", "It happened.", "Look."));
        await server.UntilAsync<Page<Delivery>>(
            $"webhooks/{pager.Id}/deliveries", all => all.Items is [{ State: DeliveryState.Delivered }]);
        await receiver.FirstAsync("monitor");
        await Eventually.Async(() => server.MetricAsync("open_attention_requests"), open => open >= 1);

        wire.Freeze();
        room.Raise(new Alarm(Severity.Critical, "during", "It happened.", "Look."));
        await Eventually.Async(() => server.Http.StatusAsync("GET", "/healthz"), status => status == HttpStatusCode.ServiceUnavailable);
        var trouble = await receiver.FirstAsync("pager", page => page.Code == ServerWatch.StoreUnwritable);
        var beats = receiver.At("monitor").Count;
        var alarm = (await receiver.FirstAsync("pager", page => page.Code == "during")).Message;
        Assert.True(alarm.FromMemory == true && alarm.Text.Contains("Sent from memory"), alarm.Text);
        Assert.True(trouble.Message.FromMemory == true && trouble.Headers.ContainsKey("webhook-signature"));
        Assert.Equal(beats, receiver.At("monitor").Count(page => page.Time < trouble.Time.AddSeconds(-2)));

        wire.Mend();
        await receiver.FirstAsync("pager", page => page.Message.Type == "server.recovered");
        await Eventually.Async(() => receiver.At("monitor").Count > beats);
        Assert.Single(receiver.At("pager"), page => page.Code == "before");
        Assert.Empty(receiver.At("director"));
        Assert.Contains((await server.Client.ListWebhookDeliveriesAsync(pager.Id)).Items, one => one.Id == trouble.Headers["webhook-id"]);
    }

    [Fact]
    public async Task SlackNtfyAndMailGetAUsersTextAsText()
    {
        await using var receiver = await PageReceiver.StartAsync();
        await using var mailbox = new Mailbox();
        var id = await facility.NewInstallationAsync();
        WebhookSpec[] specs =
        [
            receiver.Hook("slack", WebhookFormat.Slack),
            receiver.Hook("ntfy", WebhookFormat.Ntfy) with { Password = "tk_topic" },
            new()
            {
                Url = $"smtp://127.0.0.1:{mailbox.Port}",
                Format = WebhookFormat.Email,
                AfterS = 0,
                From = "Swarmdeck <deck@example.org>",
                To = ["night@example.org"],
                Username = "deck",
                Password = Mailbox.Password,
            },
        ];
        var webhooks = await Task.WhenAll(specs.Select(spec =>
            facility.Admin.PostAsync<Webhook>("webhooks", spec with { InstallationId = id, LeastSeverity = Severity.Critical })));
        facility.RoomOf(id).Raise(new Alarm(Severity.Critical, "test", UsersText, new string('é', 3000)));

        var chat = JsonElement.Parse((await receiver.FirstAsync("slack")).Body);
        Assert.Contains("Étoile &lt;!channel&gt; &amp; @\u200Bhere [x]\u200B(y)", chat.GetProperty("text").GetString());
        Assert.False(chat.GetProperty("mrkdwn").GetBoolean());

        var push = await receiver.FirstAsync("ntfy");
        Assert.Contains(UsersText, push.Body);
        Assert.True(push.Body.EndsWith('é') && Encoding.UTF8.GetByteCount(push.Body) <= 4096);
        Assert.Equal(
            [$"Swarmdeck: Critical on {id} (test)", "5", "Bearer tk_topic"],
            [push.Headers["Title"], push.Headers["X-Priority"], push.Headers["Authorization"]]);

        var mailed = await Eventually.Async(
            () => facility.Admin.GetAsync<Page<Delivery>>($"webhooks/{webhooks[2].Id}/deliveries"),
            all => all.Items is [{ Outcome: not null }]);
        Assert.True(mailed.Items[0].State == DeliveryState.Delivered, mailed.Items[0].Outcome);
        var (letter, addressees) = await mailbox.First.Task;
        Assert.Contains(UsersText.ReplaceLineEndings(), letter.TextBody.ReplaceLineEndings());
        Assert.Equal((push.Headers["Title"], null, "night"), (letter.Subject, letter.HtmlBody, Assert.Single(addressees)));
        Assert.DoesNotMatch($"tk_topic|{Mailbox.Password}", await facility.Admin.GetStringAsync("webhooks"));
        await facility.Admin.DeleteAsync($"installations/{id}");
    }

    [Theory]
    [InlineData("smtp://", """{"url": "http://127.0.0.1:1", "format": "email", "from": "a@b.org", "to": ["c@d.org"]}""")]
    [InlineData("not an e-mail address", """{"url": "smtp://127.0.0.1:1", "format": "email", "from": "a@b.org", "to": ["night"]}""")]
    [InlineData("needs from", """{"url": "smtp://127.0.0.1:1", "format": "email", "to": ["c@d.org"]}""")]
    [InlineData("only for the format heartbeat", """{"url": "http://127.0.0.1:1", "everyS": 5}""")]
    [InlineData("both username and password", """{"url": "http://127.0.0.1:1", "format": "ntfy", "username": "me"}""")]
    public async Task AWrongWebhookIsRefusedWithItsCause(string cause, string spec) =>
        Assert.Contains(cause, await (await facility.Admin.PostAsync("webhooks", new StringContent(spec))).Content.ReadAsStringAsync());

    [Theory]
    [InlineData(500_000, 3000, false)]
    [InlineData(500_000, 1000, true)]
    [InlineData(100, 20, false)]
    [InlineData(100, 5, true)]
    public void ADiskIsLowUnder2GbUnlessThatIsATenthOfIt(long sizeMb, long freeMb, bool isLow) =>
        Assert.Equal(isLow, new DiskSpace(freeMb << 20, sizeMb << 20).IsLow);

    /// <summary>Another project's SMTP server, on loopback, which demands a sign-in.</summary>
    private sealed class Mailbox : MessageStore, IUserAuthenticator, IAsyncDisposable
    {
        public const string Password = "mail-password";

        private readonly CancellationTokenSource closing = new();

        public Mailbox()
        {
            Port = Ports.Free();
            var options = new SmtpServerOptionsBuilder()
                .ServerName("localhost")
                .Endpoint(door => door.Endpoint(new(IPAddress.Loopback, Port)).AuthenticationRequired().AllowUnsecureAuthentication())
                .Build();
            var services = new SmtpServer.ComponentModel.ServiceProvider();
            services.Add((IMessageStore)this);
            services.Add((IUserAuthenticator)this);
            _ = new SmtpServer.SmtpServer(options, services).StartAsync(closing.Token);
        }

        public int Port { get; }

        public TaskCompletionSource<(MimeMessage Letter, List<string> Addressees)> First { get; } = new();

        public Task<bool> AuthenticateAsync(ISessionContext context, string user, string password, CancellationToken cancellationToken) =>
            Task.FromResult(user == "deck" && password == Password);

        public override async Task<SmtpResponse> SaveAsync(
            ISessionContext context, IMessageTransaction transaction, ReadOnlySequence<byte> buffer, CancellationToken cancellationToken)
        {
            var letter = await MimeMessage.LoadAsync(new MemoryStream(buffer.ToArray()), cancellationToken);
            First.TrySetResult((letter, [.. transaction.To.Select(mailbox => mailbox.User)]));
            return SmtpResponse.Ok;
        }

        /// <summary>Not <see cref="IDisposable"/>, which the SMTP server calls after each use.</summary>
        public ValueTask DisposeAsync() => new(closing.CancelAsync());
    }
}
