using System.Net;
using System.Text;
using System.Text.RegularExpressions;
using Markdig;
using Markdig.Extensions.AutoIdentifiers;
using Markdig.Renderers.Html;
using Markdig.Syntax;
using Markdig.Syntax.Inlines;

namespace Swarmdeck.Server.Manual;

/// <summary>One page of the manual, with the anchors that GitHub gives its headings.</summary>
internal sealed partial class ManualPage
{
    private static readonly MarkdownPipeline Pipeline =
        new MarkdownPipelineBuilder().UsePipeTables().UseAutoIdentifiers(AutoIdentifierOptions.GitHub).DisableHtml().Build();

    private readonly MarkdownDocument document;

    public ManualPage(byte[] markdown)
    {
        document = Markdown.Parse(Encoding.UTF8.GetString(markdown), Pipeline);

        // The repository has no reference, so its pages link to a section that says where to find each part.
        foreach (var link in document.Descendants<LinkInline>())
            link.Url = ReferenceSection().Replace(link.Url ?? "", "reference/$1.md");
    }

    public IEnumerable<string> Links => document.Descendants<LinkInline>().Select(link => link.Url!);

    public IEnumerable<string?> Anchors => Headings.Select(heading => heading.GetAttributes().Id);

    private IEnumerable<HeadingBlock> Headings => document.Descendants<HeadingBlock>();

    /// <summary>A whole document, which needs no script.</summary>
    public string ToHtml()
    {
        var sections = Headings.Where(heading => heading.Level == 2)
            .Select(heading => $"<a href=\"#{heading.GetAttributes().Id}\">{HtmlOf(heading)}</a>");
        var body = document.ToHtml(Pipeline)
            .Replace("<table>", "<div class=\"wide\" tabindex=\"0\"><table>", StringComparison.Ordinal)
            .Replace("</table>", "</table></div>", StringComparison.Ordinal)
            .Replace("<pre>", "<pre tabindex=\"0\">", StringComparison.Ordinal);
        return $"""
            <!DOCTYPE html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <title>{HtmlOf(Headings.First())} · Swarmdeck manual</title>
            <link rel="stylesheet" href="/css/manual.css">
            <link rel="icon" href="/icon.svg">
            </head>
            <body>
            <header><a href="/manual/{ManualFiles.Contents}#the-manual">Swarmdeck manual</a><a href="/">Dashboard</a></header>
            <nav aria-label="On this page">{string.Concat(sections)}</nav>
            <main>{body}</main>
            </body>
            </html>
            """;
    }

    private static string HtmlOf(HeadingBlock heading)
    {
        var words = heading.Inline!.Descendants<LeafInline>().Select(part => part is CodeInline code ? code.Content : part.ToString());
        return WebUtility.HtmlEncode(string.Concat(words));
    }

    [GeneratedRegex(@"\breference\.md#([a-z-]+)$")]
    private static partial Regex ReferenceSection();
}
