namespace Swarmdeck.Server.Control;

internal static class Confirmation
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(10);

    /// <summary>Waits for a change that is already in effect to be stored, so that the answer can confirm it.</summary>
    public static async Task ConfirmedAsync(this Task stored)
    {
        try
        {
            await stored.WaitAsync(Patience);
        }
        catch (TimeoutException)
        {
            throw new TimeoutException(
                "The change is in effect, but the database does not answer. "
                + "It is stored when the database returns, unless this node is lost first.");
        }
    }
}
