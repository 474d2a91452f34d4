using Swarmdeck.Core.Control;
using Swarmdeck.Core.Storing;
using Swarmdeck.Fleet.Control.Alarms;

namespace Swarmdeck.Fleet.Simulation;

/// <summary>A person at a dashboard. They know only what reaches their screen, and can watch one robot at a time.</summary>
internal sealed class SimulatedOperator
{
    public const double UsualDelayS = 1;

    private readonly SiteRehearsal run;
    private double askedS;

    public SimulatedOperator(SiteRehearsal run, string name)
    {
        this.run = run;
        Name = name;
        run.Store.Inbox.Written += Notice;
        SetDuty(true);
    }

    public string Name { get; }

    /// <summary>How long they take to acknowledge; infinite for someone who has walked away from an open screen.</summary>
    public double DelayS { get; set; } = UsualDelayS;

    public bool OnDuty { get; private set; }

    /// <summary>When their link was cut, while it is.</summary>
    public double? DisconnectedS { get; set; }

    /// <summary>The request on their screen that they have yet to acknowledge.</summary>
    public Alarm? Asked { get; private set; }

    /// <summary>The robot that they acknowledged last, until they let go or are told that they may.</summary>
    public string? Watching { get; private set; }

    /// <summary>One second of their time.</summary>
    public void Act()
    {
        if (DisconnectedS is not null || !OnDuty)
            return;
        run.Controller.Supervision.SetPresence(Name, present: true);
        if (Asked is not { } request || run.Simulator.NowS < askedS + DelayS)
            return;
        run.Store.Inbox.Acknowledge(request.For!);
        Watching = request.RobotId;
        Asked = null;
    }

    public void LetGo()
    {
        if (Watching is not { } robotId)
            return;
        Watching = null;
        _ = run.Dispatch.Supervising.LetGoAsync(Name, robotId);
    }

    public void SetDuty(bool onDuty)
    {
        OnDuty = onDuty;
        if (!onDuty)
            Watching = null;
        _ = run.Dispatch.Supervising.SetDutyAsync(Name, onDuty);
    }

    private void Notice(Change change)
    {
        if (change is AttentionRaised { Alarm: var alarm } && alarm.For?.Person == Name)
        {
            Asked = alarm;
            askedS = run.Simulator.NowS;
        }
        else if (change is AttentionWithdrawn(AlarmCodes.WatchRobot, var robotId, _))
        {
            if (Asked?.RobotId == robotId)
                Asked = null;
            if (Watching == robotId)
                Watching = null;
        }
    }
}
