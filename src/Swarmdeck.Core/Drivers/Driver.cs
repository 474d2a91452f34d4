using System.Text.Json;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Remote;

namespace Swarmdeck.Core.Drivers;

/// <summary>
/// Robots, real or simulated, as the commands that they obey. A driver names a method for each in its constructor, and control reaches it
/// only through a <see cref="DriverGate"/>. Any of them may throw a <see cref="DriverException"/>.
/// </summary>
public abstract class Driver : IDisposable
{
    private readonly Dictionary<Type, Delegate> byType = [];
    private readonly Dictionary<string, Func<JsonElement, CancellationToken, ValueTask<object?>>> byName = [];

    private delegate ValueTask<TReply> Handler<TReply>(DriverCommand<TReply> command, CancellationToken cancellation);

    /// <summary>The names of the <see cref="CommandAttribute.Optional"/> commands that it obeys.</summary>
    public virtual IReadOnlyList<string> Offers =>
        [.. byType.Keys.Select(CommandAttribute.Of).Where(command => command.Optional).Select(command => command.Name)];

    /// <summary>Opens the link afresh; nothing known about the robots from before it can be trusted.</summary>
    public virtual ValueTask ConnectAsync(CancellationToken cancellation) => ValueTask.CompletedTask;

    public virtual ValueTask<TReply> SendAsync<TReply>(DriverCommand<TReply> command, CancellationToken cancellation) =>
        byType.TryGetValue(command.GetType(), out var handler)
            ? ((Handler<TReply>)handler)(command, cancellation)
            : throw NoSuchCommand(CommandAttribute.Of(command.GetType()).Name);

    public void Dispose()
    {
        Dispose(disposing: true);
        GC.SuppressFinalize(this);
    }

    internal bool Obeys<TCommand>() => byType.ContainsKey(typeof(TCommand));

    /// <summary>Carries out a command that came by the remote-driver protocol. Null is no result.</summary>
    internal ValueTask<object?> ObeyAsync(string name, JsonElement args, CancellationToken cancellation) =>
        byName.TryGetValue(name, out var handler) ? handler(args, cancellation) : throw NoSuchCommand(name);

    protected virtual void Dispose(bool disposing)
    {
    }

    /// <summary>For a command that has a result and must be waited for.</summary>
    protected void AnswerLater<TCommand, TReply>(Func<TCommand, CancellationToken, ValueTask<TReply>> carryOut)
        where TCommand : DriverCommand<TReply>
    {
        Handler<TReply> handler = (command, cancellation) => carryOut((TCommand)command, cancellation);
        byType.Add(typeof(TCommand), handler);
        byName.Add(CommandAttribute.Of(typeof(TCommand)).Name, async (args, cancellation) =>
        {
            var command = args.As<TCommand>();
            MissingValues.Refuse(command);
            DeclaredLimits.Check(command);
            var reply = await SendAsync(command, cancellation);
            return reply is NoReply ? null : reply;
        });
    }

    /// <summary>For a command that has a result at once.</summary>
    protected void Answer<TCommand, TReply>(Func<TCommand, TReply> carryOut)
        where TCommand : DriverCommand<TReply> => AnswerLater<TCommand, TReply>((command, _) => ValueTask.FromResult(carryOut(command)));

    /// <summary>For a command that has no result and must be waited for.</summary>
    protected void ObeyLater<TCommand>(Func<TCommand, CancellationToken, Task> carryOut)
        where TCommand : DriverCommand<NoReply> => AnswerLater<TCommand, NoReply>(async (command, cancellation) =>
    {
        await carryOut(command, cancellation);
        return default;
    });

    /// <summary>For a command that has no result and is done, or queued, at once.</summary>
    protected void Obey<TCommand>(Action<TCommand> carryOut)
        where TCommand : DriverCommand<NoReply> => Answer<TCommand, NoReply>(command =>
    {
        carryOut(command);
        return default;
    });

    private static DriverException NoSuchCommand(string name) => new($"There is no command '{name}'.");
}
