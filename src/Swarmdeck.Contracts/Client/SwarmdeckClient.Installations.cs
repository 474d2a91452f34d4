namespace Swarmdeck.Contracts;

// Installations, their robots, their drivers, and the people who watch them.
public sealed partial class SwarmdeckClient
{
    public Task<Page<KindInfo>> ListKindsAsync(CancellationToken cancellation = default) =>
        GetAsync<Page<KindInfo>>($"kinds", null, cancellation);

    public Task<SystemStatus> GetSystemAsync(CancellationToken cancellation = default) =>
        GetAsync<SystemStatus>($"system", null, cancellation);

    public Task<Page<Installation>> ListInstallationsAsync(CancellationToken cancellation = default) =>
        GetAsync<Page<Installation>>($"installations", null, cancellation);

    public Task<InstallationPreview> PreviewInstallationAsync(InstallationSpec spec, CancellationToken cancellation = default) =>
        PostAsync<InstallationPreview>($"installation-previews", spec, cancellation);

    public Task<Installation> CreateInstallationAsync(InstallationSpec spec, CancellationToken cancellation = default) =>
        PostAsync<Installation>($"installations", spec, cancellation);

    public Task<Installation> GetInstallationAsync(string id, bool robots = true, CancellationToken cancellation = default) =>
        GetAsync<Installation>($"installations/{id}", new { robots }, cancellation);

    public Task<InstallationSpec> GetInstallationSpecAsync(string id, CancellationToken cancellation = default) =>
        GetAsync<InstallationSpec>($"installations/{id}/spec", null, cancellation);

    public Task<Installation> EditInstallationAsync(InstallationSpec spec, CancellationToken cancellation = default) =>
        CallAsync<Installation>(HttpMethod.Put, $"installations/{spec.Id}", null, spec, null, cancellation);

    public Task DeleteInstallationAsync(string id, CancellationToken cancellation = default) =>
        DeleteAsync($"installations/{id}", cancellation);

    public Task<Installation> StopInstallationAsync(string id, CancellationToken cancellation = default) =>
        PostAsync<Installation>($"installations/{id}/stop", null, cancellation);

    public Task<Page<Installation>> StopAllAsync(CancellationToken cancellation = default) =>
        PostAsync<Page<Installation>>($"stop", null, cancellation);

    public Task<Installation> ResumeInstallationAsync(string id, CancellationToken cancellation = default) =>
        PostAsync<Installation>($"installations/{id}/resume", null, cancellation);

    public Task<Installation> SignalExposureAsync(string id, ExposureState state, CancellationToken cancellation = default) =>
        PostAsync<Installation>($"installations/{id}/exposure", new ExposureSignal(state), cancellation);

    public Task<Robot> GetRobotAsync(string id, string robotId, CancellationToken cancellation = default) =>
        GetAsync<Robot>($"installations/{id}/robots/{robotId}", null, cancellation);

    public Task<Installation> DisableRobotAsync(string id, string robotId, CancellationToken cancellation = default) =>
        PostAsync<Installation>($"installations/{id}/robots/{robotId}/disable", null, cancellation);

    public Task<Installation> EnableRobotAsync(string id, string robotId, CancellationToken cancellation = default) =>
        PostAsync<Installation>($"installations/{id}/robots/{robotId}/enable", null, cancellation);

    public Task<Scene> GetSceneAsync(string id, CancellationToken cancellation = default) =>
        GetAsync<Scene>($"installations/{id}/scene", null, cancellation);

    public Task<Frame> GetFrameAsync(string id, CancellationToken cancellation = default) =>
        GetAsync<Frame>($"installations/{id}/frame", null, cancellation);

    public Task<Page<Calibration>> ListCalibrationsAsync(
        string id, CalibrationQuery? query = null, CancellationToken cancellation = default) =>
        GetAsync<Page<Calibration>>($"installations/{id}/calibrations", query, cancellation);

    public Task InjectFaultAsync(string id, Fault fault, CancellationToken cancellation = default) =>
        PostAsync($"installations/{id}/faults", fault, cancellation);

    public Task ClearFaultsAsync(string id, CancellationToken cancellation = default) =>
        DeleteAsync($"installations/{id}/faults", cancellation);

    public Task<IssuedToken> IssueDriverTokenAsync(string id, CancellationToken cancellation = default) =>
        PostAsync<IssuedToken>($"installations/{id}/driver-token", null, cancellation);

    public Task<SupervisionBoard> GetSupervisionAsync(string id, CancellationToken cancellation = default) =>
        GetAsync<SupervisionBoard>($"installations/{id}/supervision", null, cancellation);

    public Task BeginDutyAsync(string id, CancellationToken cancellation = default) =>
        PostAsync($"installations/{id}/supervision/duty", null, cancellation);

    public Task EndDutyAsync(string id, CancellationToken cancellation = default) =>
        DeleteAsync($"installations/{id}/supervision/duty", cancellation);

    public Task RenewPresenceAsync(string id, CancellationToken cancellation = default) =>
        PostAsync($"installations/{id}/supervision/presence", null, cancellation);

    public Task EndPresenceAsync(string id, CancellationToken cancellation = default) =>
        DeleteAsync($"installations/{id}/supervision/presence", cancellation);

    public Task LetGoAsync(string id, string robotId, CancellationToken cancellation = default) =>
        PostAsync($"installations/{id}/supervision/robots/{robotId}/let-go", null, cancellation);

    internal Task<TScene> GetSceneAsAsync<TScene>(string id, CancellationToken cancellation) =>
        GetAsync<TScene>($"installations/{id}/scene", null, cancellation);
}
