using System.Collections.Concurrent;
using System.Reflection;
using Swarmdeck.Contracts;

namespace Swarmdeck.Core.Drivers;

/// <summary>What a command does to the robots. <see cref="DriverGate"/> decides from this alone.</summary>
public enum CommandEffect
{
    /// <summary>It only asks. Such commands come with every tick, so the flight recorder leaves them out.</summary>
    Reads,

    /// <summary>It changes something, but sets no robot in motion.</summary>
    Sets,

    /// <summary>It is refused while the interlock is locked.</summary>
    Moves,

    /// <summary>It moves robots to save them, so no lock may forbid it.</summary>
    Rescues,
}

/// <summary>Declares a <see cref="DriverCommand"/>.</summary>
/// <param name="name">In the remote-driver protocol and the flight recorder.</param>
[AttributeUsage(AttributeTargets.Class, Inherited = false)]
public sealed class CommandAttribute(string name, CommandEffect effect) : Attribute
{
    private static readonly ConcurrentDictionary<Type, CommandAttribute> Known = new();

    public string Name => name;

    public CommandEffect Effect => effect;

    /// <summary>It is sent only to a driver that offers it, as an adapter does in its hello.</summary>
    public bool Optional { get; init; }

    public static CommandAttribute Of(Type command) => Known.GetOrAdd(command, type =>
        type.GetCustomAttribute<CommandAttribute>() ?? throw new InvalidOperationException($"{type.Name} has no [Command]."));
}

/// <summary>
/// Something that a driver can be told or asked. One record serves control, the simulator and both ends of the remote-driver protocol, in
/// which its properties are the <c>args</c>.
/// </summary>
public abstract record DriverCommand
{
    private protected DriverCommand()
    {
    }

    /// <summary>A few words for the flight recorder.</summary>
    public virtual string? Summary() => null;

    /// <summary>For the flight recorder, where the command is to one robot.</summary>
    public virtual string? Addressee() => null;
}

/// <summary>A command, and the record of its <c>result</c>.</summary>
public abstract record DriverCommand<TReply> : DriverCommand
{
    /// <summary>What is wrong with an adapter's reply, beyond its form and its declared limits; null if nothing is.</summary>
    public virtual string? FlawIn(TReply reply) => null;
}

/// <summary>The reply to a command that gives no result.</summary>
public readonly record struct NoReply;

/// <summary>Stops every robot, and drops any tracks. An adapter does the same whenever it loses the server.</summary>
[Command("halt", CommandEffect.Sets)]
public sealed record Halt : DriverCommand<NoReply>;

/// <summary>For simulators only: gives a fault or, with none, mends them all.</summary>
/// <remarks>It is the one command that may come from any thread.</remarks>
[Command("inject", CommandEffect.Sets)]
public sealed record Inject(Fault? Fault = null) : DriverCommand<NoReply>;
