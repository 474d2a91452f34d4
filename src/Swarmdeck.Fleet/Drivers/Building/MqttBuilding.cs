using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Fleet.Drivers.Vda5050;

namespace Swarmdeck.Fleet.Drivers.Building;

/// <summary>Doors and lifts behind an adapter on the vehicles' broker.</summary>
internal sealed class MqttBuilding : BuildingDriver
{
    private readonly IBrokerLink link;
    private readonly string requestTopic;

    public MqttBuilding(BuildingSettings settings, IBrokerLink link)
    {
        if (settings.Topic.AsSpan().ContainsAny("+#\0") || settings.Topic.EndsWith('/'))
            throw new InputException("settings.building.topic may hold no + or #, and may not end with a slash.");
        if (settings.TokenVariable is not null)
            throw new InputException("settings.building.tokenVariable is for an adapter that is reached by its url. Give that too.");

        this.link = link;
        requestTopic = $"{settings.Topic}/request";
        AnswerTopic = $"{settings.Topic}/answer";
    }

    public string AnswerTopic { get; }

    public override string? LinkTrouble => link.Health.Healthy ? null : link.Health.Detail;

    public void Hear(byte[] payload)
    {
        if (BuildingMessages.Read(payload) is { } answer)
            Receive(answer);
    }

    protected override void Send(FixtureCommand command) => link.Send(requestTopic, BuildingMessages.Write(command));
}
