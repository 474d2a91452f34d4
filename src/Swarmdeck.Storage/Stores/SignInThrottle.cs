using Microsoft.EntityFrameworkCore;
using Swarmdeck.Storage.Model;

namespace Swarmdeck.Storage.Stores;

/// <summary>
/// Limits failed sign-ins. An attempt counts from before its password is checked, so guesses sent together gain nothing. The tightest
/// limit is on a name from one address, so that a stranger elsewhere cannot lock the night's operator out with five guesses.
/// </summary>
public sealed class SignInThrottle(Database database)
{
    private const int MostForNameFromAddress = 5;
    private const int MostFromAddress = 30;
    private const int MostForName = 60;
    private static readonly TimeSpan Window = TimeSpan.FromMinutes(5);

    /// <summary>Counts an attempt and gives null, or gives how long to wait.</summary>
    public Task<TimeSpan?> AttemptAsync(string name, string address) => database.WriteAsync(async context =>
    {
        var since = database.UtcNow - Window;
        await context.SignInAttempts.Where(row => row.Time <= since).ExecuteDeleteAsync();
        var recent = await context.SignInAttempts.Where(row => row.Name == name || row.Address == address).ToListAsync();

        TimeSpan? Wait(Func<SignInAttemptRow, bool> counts, int most) =>
            recent.Where(counts).OrderByDescending(row => row.Time).ElementAtOrDefault(most - 1)?.Time - since;

        var wait = new[]
        {
            Wait(row => row.Name == name && row.Address == address, MostForNameFromAddress),
            Wait(row => row.Address == address, MostFromAddress),
            Wait(row => row.Name == name, MostForName),
        }.Max();
        if (wait is null)
            context.Add(new SignInAttemptRow { Name = name, Address = address, Time = database.UtcNow });
        return wait;
    });

    public Task SucceededAsync(string name, string address) =>
        database.WriteAsync(
            context => context.SignInAttempts.Where(row => row.Name == name && row.Address == address).ExecuteDeleteAsync());
}
