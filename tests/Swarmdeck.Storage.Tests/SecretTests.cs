using System.Text;
using Swarmdeck.Contracts;
using Swarmdeck.Storage.Backups;
using Swarmdeck.Storage.Sealing;
using Swarmdeck.Storage.Stores;

namespace Swarmdeck.Storage.Tests;

public sealed class SecretTests : IDisposable
{
    private static readonly string[] Secrets = ["<key>cookie</key>", "whsec_signing", "https://127.0.0.1/topic", "sealed:a:password"];

    private readonly ScratchFolder keys = new();

    [Fact]
    public async Task PlainSecretsAreEncryptedLeavingNoTraceAndOnlyTheirKeyOpensThem()
    {
        await using var scratch = await FilledAsync(Vault.None);
        var first = NewKey();
        var second = NewKey();
        Assert.Contains(Secrets[1], TextOnDisk(scratch));

        Assert.Empty(await StoredSecrets.ResealAsync(scratch.Database, new Vault(first)));
        Assert.All(Secrets, secret => Assert.DoesNotContain(secret, TextOnDisk(scratch)));
        Assert.Equal(Secrets, await ReadAsync(scratch, new Vault(first)));

        // A server with the wrong key says which it lacks, and spoils nothing.
        Assert.Equal([first.Path], await StoredSecrets.ResealAsync(scratch.Database, new Vault(second)));
        Assert.Contains(first.Path, (await new WebhookStore(scratch.Database, new Vault(second)).AllAsync(default))[0].Webhook.Trouble);

        Assert.Empty(await StoredSecrets.ResealAsync(scratch.Database, new Vault(second, first)));
        Assert.Equal(Secrets, await ReadAsync(scratch, new Vault(second)));
    }

    [Fact]
    public async Task ABackupFindsAndCarriesTheKeyUnlessItIsToldNotTo()
    {
        var key = NewKey();
        await using var source = await FilledAsync(new Vault(key));
        await using var target = await ScratchDatabase.CreateAsync(Store.Sqlite);
        using var whole = new MemoryStream();
        using var keyless = new MemoryStream();
        Assert.Empty((await Backup.WriteAsync(source.Database, whole, keys: [], default)).LackingKeys);
        Assert.Equal([key.Path], (await Backup.WriteAsync(source.Database, keyless, keys: null, default)).LackingKeys);
        File.Delete(key.Path);

        var elsewhere = new Vault(NewKey());
        async Task<Restored> RestoreAsync(MemoryStream backup, Vault vault) =>
            await Restore.ReadAsync(target.Database, new MemoryStream(backup.ToArray()), replace: true, vault, default);
        foreach (var (backup, vault) in new[] { (whole, elsewhere), (whole, Vault.None), (keyless, new Vault(key)) })
        {
            Assert.Empty((await RestoreAsync(backup, vault)).LackingKeys);
            Assert.Equal(Secrets, await ReadAsync(target, vault));
        }

        Assert.Equal([key.Path], (await RestoreAsync(keyless, elsewhere)).LackingKeys);
    }

    [Fact]
    public void ADamagedSecretIsUnreadableAndNeverAnother()
    {
        var vault = new Vault(NewKey());
        Mutations.FailOnlyWith<FormatException>(Encoding.UTF8.GetBytes(vault.Seal("secret")), 300, file =>
        {
            var stored = new StreamReader(file).ReadToEnd();
            var opened = vault.Open(stored) ?? throw new FormatException();
            Assert.True(opened == "secret" || Vault.KeyPathOf(stored) is null);
        });
    }

    public void Dispose() => keys.Dispose();

    private static async Task<ScratchDatabase> FilledAsync(Vault vault)
    {
        var scratch = await ScratchDatabase.CreateAsync(Store.Sqlite);
        new KeyStore(scratch.Database, vault).Add(Secrets[0]);
        var webhook = new Webhook("w", Secrets[2], 0, Severity.Warning, null) { Format = WebhookFormat.Ntfy };
        await new WebhookStore(scratch.Database, vault).AddAsync(webhook, Secrets[1], Secrets[3]);
        return scratch;
    }

    private static async Task<string[]> ReadAsync(ScratchDatabase scratch, Vault vault)
    {
        var (webhook, secret, password) = Assert.Single(await new WebhookStore(scratch.Database, vault).AllAsync(default));
        return [.. new KeyStore(scratch.Database, vault).All(), secret, webhook.Url, password];
    }

    /// <summary>With SQLite's log.</summary>
    private static string TextOnDisk(ScratchDatabase scratch) => string.Concat(Directory.GetFiles(scratch.Folder).Select(path =>
    {
        using var reader = new StreamReader(File.Open(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite), Encoding.Latin1);
        return reader.ReadToEnd();
    }));

    private SecretKey NewKey() => SecretKey.Read(keys.Write($"{Guid.NewGuid()}.key", SecretKey.NewText()));
}
