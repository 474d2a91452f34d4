using Microsoft.AspNetCore.Components;

namespace Swarmdeck.Web.Client;

/// <param name="Key">A later notice with the same key takes its place.</param>
/// <param name="Tone">A class of app.css, such as <c>bad</c>.</param>
/// <param name="Lasting">It stays until it is replaced or dismissed.</param>
public sealed record Notice(string Key, string Text, string Tone, bool Lasting = false);

/// <summary>Answers to what a person has just done. They have a strip of their own, so they cover no control.</summary>
public sealed class Notices
{
    private const string OfActions = "action";

    private static readonly TimeSpan GoodNewsTime = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan BadNewsTime = TimeSpan.FromSeconds(20);

    private readonly List<Notice> shown = [];

    public Notices(NavigationManager navigation) => navigation.LocationChanged += (_, _) => ForgetFailure();

    public event Action? Changed;

    public IReadOnlyList<Notice> Shown => shown;

    public void Tell(string text) => Show(new Notice(OfActions, text, "busy"));

    public void Fail(string text) => Show(new Notice(OfActions, Words.ForPeople(text), "bad"));

    /// <summary>A failure is no news once the person has gone on to something else, or the server is back.</summary>
    public void ForgetFailure()
    {
        if (shown.Find(notice => notice is { Key: OfActions, Tone: "bad" }) is { } failure)
            Dismiss(failure);
    }

    public void Show(Notice notice)
    {
        shown.RemoveAll(other => other.Key == notice.Key);
        shown.Add(notice);
        Changed?.Invoke();
        if (!notice.Lasting)
            _ = ExpireAsync(notice);
    }

    public void Dismiss(Notice notice)
    {
        if (shown.RemoveAll(other => ReferenceEquals(other, notice)) > 0)
            Changed?.Invoke();
    }

    private async Task ExpireAsync(Notice notice)
    {
        await Task.Delay(notice.Tone == "bad" ? BadNewsTime : GoodNewsTime);
        Dismiss(notice);
    }
}
