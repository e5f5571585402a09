namespace StorageLab.Traces;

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
