using Swarmdeck.Contracts;

namespace Swarmdeck.Core.Kinds;

/// <summary>How people read and edit the site of a controller that has one. Any thread may call it, and a call can take seconds.</summary>
public interface ISiteCalls
{
    /// <summary>Holds the edited site. It comes back as <see cref="Control.ControlRoom.EditedSite"/>, and goes with the layout.</summary>
    const string Document = "edited-site";

    SiteDrawing Describe();

    /// <summary>GeoJSON that is itself a layout.</summary>
    byte[] Export();

    Task<SiteEditResult> PreviewAsync(SiteEdit edit, CancellationToken cancellation);

    /// <returns>The edit is in effect by then, and the second completes when it is stored.</returns>
    Task<(SiteEditResult Result, Task Stored)> EditAsync(SiteEdit edit, CancellationToken cancellation);
}
