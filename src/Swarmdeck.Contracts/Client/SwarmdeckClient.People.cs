namespace Swarmdeck.Contracts;

// Sign-in, people, tokens and the audit log.
public sealed partial class SwarmdeckClient
{
    public Task<Session> GetSessionAsync(CancellationToken cancellation = default) =>
        GetAsync<Session>($"session", null, cancellation);

    public Task SignInAsync(SignInRequest request, CancellationToken cancellation = default) =>
        PostAsync($"session", request, cancellation);

    public Task SignOutAsync(CancellationToken cancellation = default) =>
        DeleteAsync($"session", cancellation);

    public Task ChangePasswordAsync(PasswordChange change, CancellationToken cancellation = default) =>
        PostAsync($"session/password", change, cancellation);

    public Task<Page<Person>> ListPeopleAsync(CancellationToken cancellation = default) =>
        GetAsync<Page<Person>>($"people", null, cancellation);

    public Task<Person> CreatePersonAsync(NewPerson person, CancellationToken cancellation = default) =>
        PostAsync<Person>($"people", person, cancellation);

    public Task<Person> ChangePersonAsync(string name, PersonChange change, CancellationToken cancellation = default) =>
        CallAsync<Person>(HttpMethod.Patch, $"people/{name}", null, change, null, cancellation);

    public Task DeletePersonAsync(string name, CancellationToken cancellation = default) =>
        DeleteAsync($"people/{name}", cancellation);

    public Task<Page<string>> ListOperatorsAsync(string installationId, CancellationToken cancellation = default) =>
        GetAsync<Page<string>>($"installations/{installationId}/operators", null, cancellation);

    public Task<Page<ApiToken>> ListTokensAsync(PageQuery? query = null, CancellationToken cancellation = default) =>
        GetAsync<Page<ApiToken>>($"tokens", query, cancellation);

    public Task<ApiToken> CreateTokenAsync(NewApiToken token, CancellationToken cancellation = default) =>
        PostAsync<ApiToken>($"tokens", token, cancellation);

    public Task RevokeTokenAsync(string id, CancellationToken cancellation = default) =>
        DeleteAsync($"tokens/{id}", cancellation);

    public Task<Page<AuditEntry>> ListAuditAsync(AuditQuery? query = null, CancellationToken cancellation = default) =>
        GetAsync<Page<AuditEntry>>($"audit", query, cancellation);
}
