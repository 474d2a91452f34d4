using Microsoft.Extensions.Time.Testing;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Remote;

namespace Swarmdeck.Core.Tests;

public sealed class LeaseTests
{
    private readonly FakeTimeProvider time = new();

    [Fact]
    public void ASingleNodesLeaseNeverLapses()
    {
        var lease = new Lease(1, time);
        time.Advance(TimeSpan.FromDays(4000));

        Assert.True(lease.Held);
    }

    [Fact]
    public void TheTermCountsFromWhenTheRenewalWasSentAndNotFromItsAnswer()
    {
        var lease = new Lease(1, time);
        var sent = time.GetTimestamp();
        time.Advance(TimeSpan.FromSeconds(3));
        lease.HoldUntil(sent, TimeSpan.FromSeconds(4));
        lease.Check();

        time.Advance(TimeSpan.FromSeconds(1));

        Assert.Throws<DriverException>(lease.Check);
    }
}
