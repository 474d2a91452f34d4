using Swarmdeck.Contracts;

namespace Swarmdeck.Web.Client;

/// <summary>The questions that several pages ask of the server.</summary>
internal static class ClientExtensions
{
    /// <summary>A drop-down list that is longer than this is of no use.</summary>
    private const int MostFieldsOffered = 200;

    public static async Task<IReadOnlyList<Field>> FieldsToOfferAsync(this SwarmdeckClient api) =>
        (await api.ListFieldsAsync(new PageQuery { Limit = MostFieldsOffered })).Items;

    /// <summary>Newest first, and without their results.</summary>
    public static async Task<IReadOnlyList<TaskInfo>> NewestTasksAsync(
        this SwarmdeckClient api, string installationId, TaskType type, int limit) =>
        (await api.ListInstallationTasksAsync(installationId, new TaskQuery { Type = type.Name, Limit = limit })).Items;

    public static async Task<Calibration?> NewestCalibrationAsync(this SwarmdeckClient api, string installationId, string type)
    {
        var page = await api.ListCalibrationsAsync(installationId, new CalibrationQuery { Type = type, Limit = 1 });
        return page.Items is [var newest] ? newest : null;
    }
}
