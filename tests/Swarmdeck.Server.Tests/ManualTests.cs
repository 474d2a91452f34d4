using System.Net;
using System.Text;
using System.Text.RegularExpressions;
using Swarmdeck.Server.Manual;

namespace Swarmdeck.Server.Tests;

public partial class ManualTests
{
    private static readonly Uri Root = new("http://manual/");

    private static readonly Dictionary<string, ManualPage> Pages =
        ManualFiles.Pages.ToDictionary(path => path, path => new ManualPage(ManualFiles.Read(path)));

    [Fact]
    public void EveryLinkLeadsToAFileOfTheManualAndToAHeadingInIt() => Assert.Empty(
        from page in Pages
        from link in page.Value.Links
        let target = new Uri(new Uri(Root, page.Key), link)
        where target.Host == Root.Host && !Exists(target.AbsolutePath[1..], target.Fragment.TrimStart('#'))
        select $"{page.Key}: {link}");

    [Fact]
    public void TheContentsLeadToEveryWrittenPage() => Assert.Empty(
        Pages.Keys.Where(path => Path.GetDirectoryName(path) == "docs").Except(Pages[ManualFiles.Contents].Links));

    [Fact]
    public void EveryFormHasTheSectionThatTheDashboardLinksTo() => Assert.All(KnownKinds.All, kind =>
    {
        Assert.True(Exists("docs/reference/settings.md", kind.Info.Name));
        Assert.All(kind.TaskTypes, type => Assert.True(Exists("docs/reference/tasks.md", $"{kind.Info.Name}-{type}".ToLowerInvariant())));
    });

    [Fact]
    public void EveryAlarmInTheSourceHasADeclaredCode()
    {
        var sources = Directory.EnumerateFiles(Path.Combine(Checkout.Root, "src"), "*.cs", SearchOption.AllDirectories)
            .Select(path => (Name: Path.GetFileName(path), Text: File.ReadAllText(path))).ToList();
        var declared = sources.SelectMany(source => DeclaredConstant().Matches(source.Text))
            .Select(match => match.Groups[1].Value).ToList();

        Assert.Equal(declared.Count, AlarmReference.Declared().Count());
        Assert.Empty(
            from source in sources
            from use in CodeOfAlarm().Matches(source.Text)
            where !declared.Contains(use.Groups[1].Value)
            select $"{source.Name}: {use.Value}");
    }

    [Fact]
    public void EveryRemedyAnswersDeclaredCodes() => Assert.Empty(KnownKinds.All
        .SelectMany(kind => kind.Remedies).Where(handler => !handler.Remedy.SimulatedOnly).SelectMany(handler => handler.Remedy.Codes)
        .Except(AlarmReference.Declared().Select(alarm => alarm.Code)));

    [Fact]
    public void MarkupInAPageStaysText()
    {
        var html = new ManualPage(Encoding.UTF8.GetBytes("# A <b>\n\n<script>alert(1)</script>")).ToHtml();
        Assert.DoesNotContain("<script>", html);
        Assert.Contains("<title>A &lt;b&gt; ", html);
    }

    [Fact]
    public async Task AServerHasThePagesTheReferenceAndThePicturesAndNothingElse()
    {
        using var server = await RunningServer.HostAsync();

        Assert.Contains("<h2 id=\"vacuumloss\">", await server.Http.GetStringAsync("/manual/docs/reference/alarms.md"));
        Assert.Contains("href=\"reference/tasks.md\"", await server.Http.GetStringAsync("/manual/docs/nights.md"));
        Assert.Equal("image/png", (await server.Http.GetAsync("/manual/docs/pictures/overview.png")).Content.Headers.ContentType.MediaType);
        Assert.Equal(HttpStatusCode.NotFound, (await server.Http.GetAsync("/manual/docs/..%2Fglobal.json")).StatusCode);
    }

    private static bool Exists(string path, string anchor) =>
        anchor.Length == 0 ? ManualFiles.Read(path) is not null : Pages.GetValueOrDefault(path)?.Anchors.Contains(anchor) == true;

    [GeneratedRegex("""\[AlarmCode\((?:[^"]|"[^"]*")*?\)\]\s+\w+ const string (\w+)""")]
    private static partial Regex DeclaredConstant();

    /// <summary>What follows a severity, if that is text or the name of a constant. A variable is in lower case.</summary>
    [GeneratedRegex("""\(\s*Severity\.\w+,\s*(?:[A-Z]\w+\.)?("\w+"|[A-Z]\w+),""")]
    private static partial Regex CodeOfAlarm();
}
