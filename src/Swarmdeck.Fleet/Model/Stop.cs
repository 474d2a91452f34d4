namespace Swarmdeck.Fleet.Model;

/// <summary>A stop in a visit order is one number, so that an order is a plain array: job j's are 2j and 2j + 1.</summary>
internal static class Stop
{
    public static int Pickup(int job) => 2 * job;

    public static int Delivery(int job) => 2 * job + 1;

    public static int JobOf(int stop) => stop >> 1;

    public static bool IsDelivery(int stop) => (stop & 1) == 1;
}
