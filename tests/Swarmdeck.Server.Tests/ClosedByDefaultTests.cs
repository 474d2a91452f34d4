using System.Net;

namespace Swarmdeck.Server.Tests;

public class ClosedByDefaultTests(SharedServer shared)
{
    [Theory]
    [InlineData("GET", "api/v1/installations")]
    [InlineData("POST", "api/v1/fields")]
    [InlineData("GET", "api/v1/installations/any/driver")]
    [InlineData("GET", "metrics")]
    [InlineData("GET", "openapi/v1.json")]
    [InlineData("POST", "hubs/live/negotiate")]
    public async Task WithoutSignInOrWithAWrongTokenTheAnswerIs401AndNeverARedirect(string method, string path)
    {
        using var stranger = Browser(await shared.GetAsync());
        foreach (var token in new[] { null, "wrong" })
        {
            stranger.DefaultRequestHeaders.Authorization = token is null ? null : new("Bearer", token);
            var response = await stranger.SendAsync(new HttpRequestMessage(new HttpMethod(method), path));
            Assert.Equal((HttpStatusCode.Unauthorized, "application/problem+json"),
                (response.StatusCode, response.Content.Headers.ContentType.MediaType));
        }

        Assert.Equal(HttpStatusCode.OK, (await stranger.GetAsync("healthz")).StatusCode);
    }

    [Theory]
    [InlineData("Origin", "http://127.0.0.1:1", HttpStatusCode.Forbidden)]
    [InlineData("Origin", "null", HttpStatusCode.Forbidden)]
    [InlineData("Sec-Fetch-Site", "same-site", HttpStatusCode.Forbidden)]
    [InlineData("Sec-Fetch-Site", "same-origin", HttpStatusCode.OK)]
    public async Task TheLinksCookieActsOnlyForOurOwnPages(string header, string value, HttpStatusCode expected)
    {
        var (server, id) = await shared.WithSmallPlateAsync();
        using var browser = Browser(server);
        var signIn = await browser.GetAsync($"{server.SignInLink}&next=//elsewhere.example");
        Assert.Equal("/", signIn.Headers.Location.OriginalString);
        Assert.Contains(
            signIn.Headers.GetValues("Set-Cookie"), cookie => cookie.Contains("httponly") && cookie.Contains("samesite=strict"));

        browser.DefaultRequestHeaders.Add(header, value);

        Assert.Equal(expected, (await browser.PostAsync($"api/v1/installations/{id}/stop", null)).StatusCode);
        Assert.Equal(expected, (await browser.PostAsync("hubs/live/negotiate", null)).StatusCode);
    }

    private static HttpClient Browser(RunningServer server) =>
        new(new HttpClientHandler { AllowAutoRedirect = false }) { BaseAddress = server.Address };
}
