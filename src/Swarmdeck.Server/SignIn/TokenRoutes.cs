using Microsoft.AspNetCore.Http.HttpResults;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Server.Api;
using Swarmdeck.Storage.Stores;

namespace Swarmdeck.Server.SignIn;

internal static class TokenRoutes
{
    /// <summary>Lets a scanner for leaked secrets know one.</summary>
    private const string Prefix = "swd_";
    private const int UsualDays = 90;
    private const int MostDays = 731;

    public static RouteGroupBuilder MapTokens(this RouteGroupBuilder api)
    {
        var group = api.MapGroup("/tokens").WithTags("Tokens").NeedsSignIn().ChangesAccess();
        group.MapGet("", ListAsync)
            .Named("listTokens", "Lists one's own tokens, newest first; for the server's administrators, everybody's.");
        group.MapPost("", CreateAsync).WithMetadata(new SecretReply())
            .Named("createToken", "Makes a token, whose secret is shown this once.");
        group.MapDelete("/{id}", RevokeAsync)
            .Named("revokeToken", "Revokes a token, and ends the streams and sessions that were opened with it.");
        return api;
    }

    private static Task<Page<ApiToken>> ListAsync(
        string? cursor, int? limit, Caller caller, CredentialStore credentials, CancellationToken cancellation) =>
        credentials.ListTokensAsync(OwnerFor(caller), new PageRequest(cursor, limit), cancellation);

    private static async Task<Results<Created<ApiToken>, ProblemHttpResult>> CreateAsync(
        Body<NewApiToken> body, Caller caller, CredentialStore credentials, InstallationStore installations, TimeProvider time,
        HttpContext context)
    {
        var wanted = body.Value;
        var now = time.GetUtcNow().UtcDateTime;
        if (caller.TokenName is not null && !caller.RunsServer)
            return Forbidden("A token cannot make another, which would outlive it. Sign in as a person.");
        if (wanted.Grants.FirstOrDefault(grant => !caller.Grants.Allow(grant.Role, grant.InstallationId)) is { } beyond)
            return Forbidden($"You are not {beyond}, so your token cannot be.");
        if (wanted.Grants.Count == 0)
            throw new InputException("grants must hold at least one role.");
        if (wanted.ExpiresAt <= now || wanted.ExpiresAt > now.AddDays(MostDays))
            throw new InputException("expiresAt must be in the future, and within two years.");
        await PeopleRoutes.CheckAsync(wanted.Grants, installations);

        var secret = Prefix + Secrets.New();
        var token = new ApiToken(Guid.NewGuid().ToString("N"), Require.Text(wanted.Name, 100, "name"), wanted.Grants, now)
        {
            Owner = caller.AccountId is null ? null : caller.Name,
            ExpiresAt = wanted.ExpiresAt ?? now.AddDays(UsualDays),
        };
        await credentials.PutTokenAsync(token, Secrets.Hash(secret), caller.AccountId);
        AuditTrail.Describe(context, $"Made the token '{token.Name}': {PeopleRoutes.InWords(token.Grants)}");
        return TypedResults.Created($"/api/v1/tokens/{token.Id}", token with { Token = secret });
    }

    private static async Task<NoContent> RevokeAsync(string id, Caller caller, CredentialStore credentials, HttpContext context)
    {
        var token = await credentials.RevokeTokenAsync(id, OwnerFor(caller));
        AuditTrail.Describe(context, $"Revoked the token '{token.Name}'");
        return TypedResults.NoContent();
    }

    /// <summary>Whose tokens the caller manages: null is everybody's. A lesser token manages none, not even its owner's.</summary>
    private static string? OwnerFor(Caller caller) => caller switch
    {
        { RunsServer: true } => null,
        { TokenName: null, AccountId: { } id } => id,
        _ => "",
    };

    private static ProblemHttpResult Forbidden(string detail) => TypedResults.Problem(detail, statusCode: StatusCodes.Status403Forbidden);
}
