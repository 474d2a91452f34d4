using System.Buffers.Text;
using System.Collections.Concurrent;
using System.Security.Cryptography;
using System.Text;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.WebUtilities;
using Microsoft.Extensions.Logging;
using Microsoft.IdentityModel.JsonWebTokens;
using Microsoft.IdentityModel.Tokens;

namespace Swarmdeck.Server.Tests.People;

internal sealed record Received(string Path, string Id, string Timestamp, string Signature, string Body);

/// <summary>A mock OpenID Connect provider and webhook receiver, on loopback.</summary>
internal sealed class Neighbour(WebApplication app) : IAsyncDisposable
{
    public const string ClientId = "swarmdeck";

    private readonly RSA key = RSA.Create(2048);
    private readonly ConcurrentDictionary<string, (string Nonce, string Challenge)> codes = new();

    public Uri Address => new(app.Urls.First());

    /// <summary>Whom the provider takes the next browser for, and whether it then signs with a key that it has not published.</summary>
    public (string Subject, string Name, bool WrongKey) Visitor { get; set; }

    public ConcurrentQueue<Received> Received { get; } = new();

    public static async Task<Neighbour> StartAsync()
    {
        var builder = WebApplication.CreateSlimBuilder();
        builder.WebHost.UseUrls("http://127.0.0.1:0");
        builder.Logging.ClearProviders();
        var app = builder.Build();
        var neighbour = new Neighbour(app);
        neighbour.Map();
        await app.StartAsync();
        return neighbour;
    }

    public async ValueTask DisposeAsync()
    {
        await app.DisposeAsync();
        key.Dispose();
    }

    private void Map()
    {
        app.MapGet("/.well-known/openid-configuration", () =>
            new { issuer = $"{Address}", authorization_endpoint = $"{Address}authorize", token_endpoint = $"{Address}token", jwks_uri = $"{Address}keys" });
        var open = key.ExportParameters(includePrivateParameters: false);
        app.MapGet("/keys", () =>
            new { keys = new[] { new { kty = "RSA", kid = "one", n = Base64Url.EncodeToString(open.Modulus), e = Base64Url.EncodeToString(open.Exponent) } } });
        app.MapGet("/authorize", (HttpRequest request) =>
        {
            var code = Guid.NewGuid().ToString("N");
            codes[code] = (request.Query["nonce"], request.Query["code_challenge"]);
            return Results.Redirect(
                QueryHelpers.AddQueryString($"{request.Query["redirect_uri"]}?code={code}", "state", request.Query["state"]));
        });
        app.MapPost("/token", ExchangeAsync);
        app.MapPost("/hooks/{name}", ReceiveAsync);
    }

    private async Task<IResult> ExchangeAsync(HttpRequest request)
    {
        var form = await request.ReadFormAsync();
        if (!codes.TryRemove(form["code"], out var asked)
            || asked.Challenge != Base64Url.EncodeToString(SHA256.HashData(Encoding.ASCII.GetBytes(form["code_verifier"].ToString()))))
        {
            return Results.BadRequest(new { error = "invalid_grant" });
        }

        var token = new JsonWebTokenHandler().CreateToken(new SecurityTokenDescriptor
        {
            Issuer = $"{Address}",
            Audience = ClientId,
            Claims = new Dictionary<string, object> { ["sub"] = Visitor.Subject, ["preferred_username"] = Visitor.Name, ["nonce"] = asked.Nonce },
            SigningCredentials = new(
                new RsaSecurityKey(Visitor.WrongKey ? RSA.Create(2048) : key) { KeyId = "one" }, SecurityAlgorithms.RsaSha256),
        });
        return Results.Ok(new { id_token = token, access_token = "unused", token_type = "Bearer" });
    }

    /// <summary>It refuses each message the first time.</summary>
    private async Task<IResult> ReceiveAsync(HttpRequest request)
    {
        using var reader = new StreamReader(request.Body);
        var headers = request.Headers;
        var message = new Received(
            request.Path, headers["webhook-id"], headers["webhook-timestamp"], headers["webhook-signature"], await reader.ReadToEndAsync());
        Received.Enqueue(message);
        return Results.StatusCode(Received.Count(other => other.Id == message.Id) > 1 ? 204 : 503);
    }
}
