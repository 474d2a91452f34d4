using Swarmdeck.Contracts;

namespace Swarmdeck.Fleet.Drivers.Vda5050;

/// <summary>The way to and from the vehicles. No member waits.</summary>
internal interface IBrokerLink : IDisposable
{
    Subsystem Health { get; }

    /// <summary>How often it has been made. Whatever was sent between one time and the next is lost.</summary>
    int Connections { get; }

    /// <summary>Called again, it adds the topics that are new, before it next sends.</summary>
    void Start(IReadOnlyList<string> topics);

    bool TryReceive(out (string Topic, byte[] Payload) message);

    void Send(string topic, byte[] payload);
}
