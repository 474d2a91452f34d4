using System.CommandLine;
using Swarmdeck.Server.Commands;
using static Swarmdeck.Server.Manual.MarkdownWriter;

namespace Swarmdeck.Server.Manual;

/// <summary>The reference of the <c>swarmdeck</c> command, which says just what its <c>--help</c> says.</summary>
internal static class CommandLineReference
{
    public static string Write()
    {
        var page = new MarkdownWriter("The command line", """
            Results go to `--out` or standard output, and messages to standard error. The exit code is 0 on success, 1 for an incomplete or
            unsafe result, and 2 for bad input.
            """);
        foreach (var command in CommandLine.Root.Subcommands)
        {
            page.Heading(2, command.Name);
            page.Paragraph(command.Description);
            page.Table(["Takes", "Meaning"], command.Arguments.Select(RowOf).Concat(command.Options.Select(RowOf)));
        }

        return page.ToString();
    }

    private static string?[] RowOf(Argument argument) => [Code(argument.Name), argument.Description?.ReplaceLineEndings(" ")];

    private static string?[] RowOf(Option option)
    {
        (option as RecordFlag)?.Describe();
        return [Code($"{option.Name} {option.HelpName}".TrimEnd()), option.Description?.ReplaceLineEndings(" ")];
    }
}
