using Swarmdeck.Core.Input;
using Swarmdeck.Server.SignIn;

namespace Swarmdeck.Server.Manual;

/// <summary>Serves the manual, for a dome that has no internet.</summary>
internal static class ManualRoutes
{
    public static void MapManual(this WebApplication app) => app.MapGet("/manual/{**path}", Get).NeedsSignIn().ExcludeFromDescription();

    private static IResult Get(string? path)
    {
        if (path is null)
            return TypedResults.Redirect($"/manual/{ManualFiles.Contents}");

        var content = ManualFiles.Read(path) ?? throw new NotFoundException("page of the manual", path);
        if (ManualFiles.IsPage(path))
            return TypedResults.Text(new ManualPage(content).ToHtml(), "text/html; charset=utf-8");
        return TypedResults.Bytes(content, ContentTypeOf(path));
    }

    /// <summary>Examples are for reading, so all but pictures are plain text.</summary>
    private static string ContentTypeOf(string path) => Path.GetExtension(path) switch
    {
        ".png" => "image/png",
        ".gif" => "image/gif",
        _ => "text/plain; charset=utf-8",
    };
}
