using Microsoft.AspNetCore.Http.HttpResults;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Server.Api;
using Swarmdeck.Server.Control;
using Swarmdeck.Storage.Stores;

namespace Swarmdeck.Server.SignIn;

internal static class PeopleRoutes
{
    private const int MostGrants = 250;

    public static RouteGroupBuilder MapPeople(this RouteGroupBuilder api)
    {
        var group = api.MapGroup("/people").WithTags("People").Needs(Role.Administrator).ChangesAccess();
        group.MapGet("", ListAsync)
            .Named("listPeople", "Lists the people who have an account.");
        group.MapPost("", CreateAsync)
            .Named("createPerson", "Gives a person an account.");
        group.MapPatch("/{name}", ChangeAsync)
            .Named("changePerson", "Changes a person's roles or password, or disables them.");
        group.MapDelete("/{name}", DeleteAsync).WithMetadata(new UndoesCreation())
            .Named("deletePerson", "Deletes an account with its sessions and tokens.");

        api.MapGet("/installations/{id}/operators", ListOperatorsAsync).Needs(Role.Observer).About(Subject.Installation).WithTags("People")
            .Named("listOperators", "Names the people to whom an installation's attention requests can be assigned.");
        return api;
    }

    public static async Task CheckAsync(IReadOnlyList<Grant>? grants, InstallationStore installations)
    {
        var ids = await installations.IdsAsync(CancellationToken.None);
        Require.InRange(grants?.Count ?? 0, 0, MostGrants, "The number of grants");
        if (grants?.Select(grant => grant.InstallationId).FirstOrDefault(id => id is not null && !ids.Contains(id)) is { } unknown)
            throw Spelling.Unknown("installation", unknown, ids, "grants");
    }

    public static string InWords(IReadOnlyList<Grant> grants) => grants.Count == 0 ? "no role" : string.Join(", ", grants);

    private static async Task<Page<Person>> ListAsync(PeopleStore people, CancellationToken cancellation) =>
        new(await people.AllAsync(cancellation));

    private static async Task<Created<Person>> CreateAsync(
        Body<NewPerson> body, Accounts accounts, PeopleStore people, InstallationStore installations, HttpContext context)
    {
        await CheckAsync(body.Value.Grants, installations);
        var account = await accounts.CreateAsync(body.Value.Name, body.Value.Password);
        var person = await people.ChangeAsync(account.Id, body.Value.Grants, disabled: null);
        AuditTrail.Describe(context, $"Added {person.Name}: {InWords(person.Grants)}");
        return TypedResults.Created($"/api/v1/people/{Uri.EscapeDataString(person.Name)}", person);
    }

    private static async Task<Person> ChangeAsync(string name, Body<PersonChange> body, Caller caller,
        Accounts accounts, PeopleStore people, CredentialStore credentials, InstallationStore installations, HttpContext context)
    {
        var account = await accounts.NamedAsync(name);
        var change = body.Value;
        await CheckAsync(change.Grants, installations);
        if (account.Id == caller.AccountId && (change.Disabled == true || change.Grants?.Allow(Role.Administrator, null) == false))
            throw LockingOut();
        if (change.Password is not null)
        {
            await accounts.SetPasswordAsync(account, change.Password);
            await credentials.EndSessionsAsync(account.Id, caller.Hash);
        }

        var person = await people.ChangeAsync(account.Id, change.Grants, change.Disabled);
        var disabled = person.Disabled ? "disabled; " : "";
        var password = change.Password is null ? "" : "new password; ";
        AuditTrail.Describe(context, $"{person.Name}: {disabled}{password}{InWords(person.Grants)}");
        return person;
    }

    private static async Task<NoContent> DeleteAsync(string name, Caller caller, Accounts accounts)
    {
        var account = await accounts.NamedAsync(name);
        if (account.Id == caller.AccountId)
            throw LockingOut();

        await accounts.DeleteAsync(account);
        return TypedResults.NoContent();
    }

    private static async Task<Page<string>> ListOperatorsAsync(
        string id, Installations installations, PeopleStore people, CancellationToken cancellation) =>
        new(await people.OperatorsAsync(installations[id].Id, cancellation));

    private static ConflictException LockingOut() => new("That would lock you out. Ask another administrator to do it.");
}
