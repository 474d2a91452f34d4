namespace Swarmdeck.Web.Parts;

/// <summary>Cascaded to a kind's panel, so that it can take clicks on the live view, as for drawing a task.</summary>
public sealed class StageClicks
{
    public Stage? Stage { get; set; }

    /// <summary>While it is set, clicks go here and choose no robot.</summary>
    public Func<StageClick, Task>? Listener { get; set; }
}
