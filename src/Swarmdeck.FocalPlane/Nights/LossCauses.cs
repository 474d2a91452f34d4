namespace Swarmdeck.FocalPlane.Nights;

/// <summary>What a night's report puts lost time down to, beside the reasons given for pauses. Bookmarks store these words.</summary>
internal static class LossCauses
{
    public const string Fault = "fault";
    public const string Stopped = "stopped";
    public const string Restart = "restart";
    public const string Skipped = "skipped";
    public const string Opportunity = "opportunity";
    public const string FailedField = "failed field";
    public const string LostFibres = "lost fibres";
    public const string OpenShutter = "open shutter";
    public const string Daylight = "daylight";
    public const string NothingUp = "nothing to observe";
    public const string TooLate = "too late";
}
