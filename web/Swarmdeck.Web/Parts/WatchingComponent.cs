using Microsoft.AspNetCore.Components;
using Swarmdeck.Web.Client;

namespace Swarmdeck.Web.Parts;

/// <summary>A part of a page that is drawn again whenever the <see cref="RoomWatch"/> has looked.</summary>
public abstract class WatchingComponent : ActingComponent, IDisposable
{
    [Inject]
    protected RoomWatch Room { get; set; } = null!;

    public virtual void Dispose()
    {
        Room.Changed -= StateHasChanged;
        GC.SuppressFinalize(this);
    }

    protected override void OnInitialized() => Room.Changed += StateHasChanged;
}
