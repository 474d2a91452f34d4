using System.Text;
using Swarmdeck.Core.Input;
using Swarmdeck.Server.SignIn;

namespace Swarmdeck.Server.Hosting;

/// <summary>The server's own files. Only its owner can open a folder made here, and only one server can hold it.</summary>
internal sealed class DataFolder : IDisposable
{
    /// <summary>The file of the key that stored secrets are encrypted under, unless another is named.</summary>
    public const string KeyName = "secret.key";

    private readonly FileStream claim;

    public DataFolder(string? path)
    {
        Root = Path.GetFullPath(path ?? Default);
        if (OperatingSystem.IsWindows())
            Directory.CreateDirectory(Root);
        else
            Directory.CreateDirectory(Root, UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute);

        try
        {
            claim = new FileStream(PathOf("lock"), FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None);
        }
        catch (IOException)
        {
            throw new InputException($"Another Swarmdeck is using {Root}. Stop it, or give this one its own folder with --data.");
        }

        if (claim.Length == 0)
        {
            claim.Write(Guid.NewGuid().ToByteArray());
            claim.Flush();
        }

        var mark = new byte[16];
        RandomAccess.Read(claim.SafeFileHandle, mark, 0);
        Home = Secrets.Hash($"{Environment.MachineName} {Root} {new Guid(mark)}")[..16];
    }

    public string Root { get; }

    /// <summary>Names this folder on this machine. Whoever holds it knows that any earlier server of that name is dead.</summary>
    public string Home { get; }

    private static string Default => Path.Combine(
        Environment.GetFolderPath(
            Environment.SpecialFolder.LocalApplicationData, Environment.SpecialFolderOption.DoNotVerify), "swarmdeck");

    /// <summary>Where the SQLite store of a folder is, without claiming that folder.</summary>
    public static string StoreIn(string? path) => Path.Combine(Path.GetFullPath(path ?? Default), "swarmdeck.db");

    /// <summary>Where the key of a folder is, without claiming that folder.</summary>
    public static string KeyIn(string? path) => Path.Combine(Path.GetFullPath(path ?? Default), KeyName);

    /// <summary>Writes a line that only this user can read: wholly or not at all, and to the disk before anything relies on it.</summary>
    public void WritePrivately(string name, string line)
    {
        var options = new FileStreamOptions { Mode = FileMode.Create, Access = FileAccess.Write };
        if (!OperatingSystem.IsWindows())
            options.UnixCreateMode = UnixFileMode.UserRead | UnixFileMode.UserWrite;

        var draft = PathOf($"{name}.part");
        using (var file = new FileStream(draft, options))
        {
            file.Write(Encoding.UTF8.GetBytes($"{line}\n"));
            file.Flush(flushToDisk: true);
        }

        File.Move(draft, PathOf(name), overwrite: true);
    }

    public string PathOf(string name) => Path.Combine(Root, name);

    /// <summary>Where an installation's simulator keeps its world.</summary>
    public string Of(string installationId) => Path.Combine(Root, "installations", installationId);

    public void Forget(string installationId)
    {
        if (Directory.Exists(Of(installationId)))
            Directory.Delete(Of(installationId), recursive: true);
    }

    public void Dispose() => claim.Dispose();
}
