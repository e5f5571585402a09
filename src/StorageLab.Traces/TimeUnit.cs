namespace StorageLab.Traces;

/// <summary>A unit in which a trace may count time.</summary>
/// <param name="Id">The unit's symbol, by which a user chooses it.</param>
/// <param name="Name">What messages call the unit, in the plural.</param>
/// <param name="Nanoseconds">The length of one unit.</param>
public sealed record TimeUnit(string Id, string Name, long Nanoseconds)
{
    public const double NanosecondsPerSecond = 1e9;

    public static TimeUnit Second { get; } = new("s", "seconds", 1_000_000_000);

    public static TimeUnit Millisecond { get; } = new("ms", "milliseconds", 1_000_000);

    public static TimeUnit Microsecond { get; } = new("us", "microseconds", 1000);

    public static TimeUnit Tick { get; } = new("100ns", "100 ns ticks", 100);

    public static TimeUnit Nanosecond { get; } = new("ns", "nanoseconds", 1);

    public static TimeUnit Minute { get; } = new("min", "minutes", 60_000_000_000);

    public static TimeUnit Hour { get; } = new("h", "hours", 3_600_000_000_000);

    public static TimeUnit Day { get; } = new("d", "days", 86_400_000_000_000);

    public static IReadOnlyList<TimeUnit> All { get; } =
    [Second, Millisecond, Microsecond, Tick, Nanosecond, Minute, Hour, Day];

    public static double ToSeconds(long nanoseconds) => nanoseconds / NanosecondsPerSecond;

    public static long ToNanoseconds(double seconds) => (long)Math.Round(seconds * NanosecondsPerSecond);
}
