using System.CommandLine;
using System.Text;
using Swarmdeck.Core.Input;
using Swarmdeck.Server.Manual;

namespace Swarmdeck.Server.Commands;

internal static class ManualCommand
{
    private static readonly Argument<string?> Page =
        new("PAGE") { Description = "Such as tasks or deploying. Without one, the pages are listed.", Arity = ArgumentArity.ZeroOrOne };

    public static Command Create()
    {
        var command = new Command("manual", "Writes a page of the manual as Markdown. A server has them all at /manual.")
        {
            Page, Terminal.Out,
        };
        command.SetAction(Run);
        return command;
    }

    private static string NameOf(string path) => Path.GetFileNameWithoutExtension(path);

    private static int Run(ParseResult parsed)
    {
        var content = parsed.GetValue(Page) is { } name
            ? ManualFiles.Read(Spelling.Pick("page", name, ManualFiles.Pages, NameOf))
            : Encoding.UTF8.GetBytes(string.Concat(ManualFiles.Pages.Select(path => $"{NameOf(path)}\n")));
        Terminal.Write(parsed, stream => stream.Write(content));
        return CommandLine.Success;
    }
}
