using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;

namespace Swarmdeck.Fleet.Drivers.Building;

/// <summary>Doors and lifts behind an adapter that takes each request as a POST, and answers in its response.</summary>
internal sealed class RestBuilding : BuildingDriver
{
    /// <summary>Only variables set aside for this can be named, so that an installation cannot send the server's other secrets.</summary>
    private const string SecretPrefix = "SWARMDECK_BUILDING_";

    private const int LargestAnswerBytes = 64 << 10;

    /// <summary>Enough for a building's doors to be asked in turn, and few enough for a small adapter.</summary>
    private const int MostConnections = 8;

    /// <summary>A later answer would be too old to be evidence.</summary>
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(3);

    private readonly Uri address;
    private readonly string? tokenVariable;
    private readonly HttpClient http;
    private volatile string? trouble;

    public RestBuilding(BuildingSettings settings)
    {
        if (!Uri.TryCreate(settings.Url, UriKind.Absolute, out var url) || url is not { Scheme: "http" or "https", UserInfo: "" })
            throw new InputException("settings.building.url must be an http or https address, with no name or password in it.");
        if (settings.TokenVariable?.StartsWith(SecretPrefix, StringComparison.Ordinal) == false)
            throw new InputException($"settings.building.tokenVariable must name an environment variable that begins with {SecretPrefix}.");

        address = url;
        tokenVariable = settings.TokenVariable;
        http = new HttpClient(new SocketsHttpHandler { AllowAutoRedirect = false, MaxConnectionsPerServer = MostConnections })
        {
            Timeout = Patience,
            MaxResponseContentBufferSize = LargestAnswerBytes,
        };
    }

    public override string? LinkTrouble => trouble;

    protected override void Send(FixtureCommand command) => _ = PostAsync(BuildingMessages.Write(command));

    protected override void Dispose(bool disposing)
    {
        http.Dispose();
        base.Dispose(disposing);
    }

    private async Task PostAsync(byte[] body)
    {
        try
        {
            using var request = new HttpRequestMessage(HttpMethod.Post, address) { Content = new ByteArrayContent(body) };
            request.Content.Headers.ContentType = new("application/json");
            if (tokenVariable is not null)
                request.Headers.Authorization = new("Bearer", TokenIn(tokenVariable));

            using var response = await http.SendAsync(request);
            if (!response.IsSuccessStatusCode)
                throw new IOException($"it answered with the status {(int)response.StatusCode}");

            var reply = await response.Content.ReadAsByteArrayAsync();
            Receive(BuildingMessages.Read(reply) ?? throw new IOException("its reply lacks kind, id or sequence"));
            trouble = null;
        }
        catch (Exception error)
        {
            // Whatever the cause, the request is made again, and a person is told if none is answered.
            var cause = error is OperationCanceledException ? "it takes too long" : error.GetBaseException().Message.TrimEnd('.');
            trouble = $"{address.Authority}: {cause}";
        }
    }

    /// <summary>It is checked here, because the library's own complaint about a header would quote the secret.</summary>
    private static string TokenIn(string variable) =>
        Environment.GetEnvironmentVariable(variable)?.Trim() is { Length: > 0 } token && !token.Any(char.IsControl)
            ? token
            : throw new IOException($"{variable} does not hold a token");
}
