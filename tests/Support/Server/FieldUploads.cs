using Swarmdeck.Contracts;

namespace Swarmdeck.Tests;

internal static class FieldUploads
{
    public static Task<Field> UploadSmallFieldAsync(this RunningServer server, int seed) =>
        server.PostAsync<Field>(
            $"fields?name=Field+{seed}&ra={SmallPlate.RaDeg}&dec={SmallPlate.DecDeg}", new StringContent(SmallPlate.Catalogue(seed)));

    public static Task<TaskInfo> ConfigureAsync(this RunningServer server, string installationId, Field field) =>
        server.SubmitAsync(installationId, new { type = "configureField", fieldId = field.Id });
}
