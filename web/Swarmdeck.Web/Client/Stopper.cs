using Swarmdeck.Contracts;

namespace Swarmdeck.Web.Client;

/// <summary>Sends a Stop, says at once that it has, and then says whether it was confirmed. It never gives up on the answer.</summary>
public sealed class Stopper(SwarmdeckClient api, Notices notices)
{
    /// <summary>A Stop is answered in well under a second. A person who has waited this long must think of another way.</summary>
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(2);

    private readonly Dictionary<string, Task> newest = [];

    public Task StopAsync(Installation installation) =>
        FollowAsync($"stop {installation.Id}", installation.Name, api.StopInstallationAsync(installation.Id));

    public Task StopAllAsync() => FollowAsync("stop", "every installation", api.StopAllAsync());

    private async Task FollowAsync(string key, string what, Task answer)
    {
        newest[key] = answer;
        Show($"Stopping {what}…", "warn", lasting: true);
        if (await Task.WhenAny(answer, Task.Delay(Patience)) != answer)
            ShowUnconfirmed("The server has not answered.");

        try
        {
            await answer;
            Show($"Stopped {what}.", "warn", lasting: false);
        }
        catch (SwarmdeckException failure)
        {
            ShowUnconfirmed(failure.Message);
        }

        void ShowUnconfirmed(string why) =>
            Show($"The stop of {what} is NOT confirmed. {why} Unless you can see them stand, use the robots' own stop.", "bad", true);

        // Only the last of several clicks speaks.
        void Show(string text, string tone, bool lasting)
        {
            if (newest[key] == answer)
                notices.Show(new Notice(key, text, tone, lasting));
        }
    }
}
