using Swarmdeck.Core.Storing;

namespace Swarmdeck.Storage.Recording;

/// <summary>A part of a recording: a clip, or a scene, which holds for the clips from its own time until the next scene's.</summary>
public sealed record Piece(bool IsScene, DateTime From, DateTime To, byte[] Content) : Change
{
    /// <summary>A scene is stored again this often, so that forgetting old pieces leaves no newer clip without one.</summary>
    public static readonly TimeSpan SceneLife = TimeSpan.FromMinutes(10);
}

/// <summary>Whose recording: an installation's own, or an incident's.</summary>
public sealed record RecordingSource(string? InstallationId = null, string? IncidentId = null);
