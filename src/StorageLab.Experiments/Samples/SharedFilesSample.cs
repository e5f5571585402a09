using StorageLab.Core.Statistics;

namespace StorageLab.Experiments.Samples;

internal static class SharedFilesSample
{
    private const double SpanSeconds = 8 * 3600;

    // The mean pause between bursts, the mean number of further requests in a burst, and the mean gap between those.
    private static readonly (
        string Name,
        double PauseSeconds,
        double More,
        double GapSeconds,
        double WriteShare
    )[] Files =
    [
        ("team/notes.db", 90, 6, 0.02, 0.9),
        ("team/build.log", 600, 30, 0.3, 1),
        ("team/plan.odt", 400, 4, 0.005, 0.7),
        ("mail/inbox", 120, 2, 0.05, 0.5),
        ("src/main.c", 300, 3, 0.002, 0.4),
        ("src/.git/index", 200, 5, 0.01, 0.5),
        ("status/heartbeat", 40, 0, 1, 1),
        ("etc/hosts", 100, 1, 0.001, 0.02),
    ];

    public static Sample Sample { get; } =
        new(
            "sample-shared-files",
            "Synthetic: eight hours of reads and writes to eight shared files, each with bursts of its own size and spacing.",
            "time_s,file,op",
            () =>
                Files
                    .SelectMany(Requests)
                    .OrderBy(request => request.Time)
                    .Select(FormattableString (request) => $"{request.Time:F6},{request.File},{request.Operation}")
        );

    private static IEnumerable<(double Time, string File, string Operation)> Requests(
        (string Name, double PauseSeconds, double More, double GapSeconds, double WriteShare) file
    )
    {
        var random = new RandomSource(1, file.Name);
        for (
            var time = random.NextExponential(file.PauseSeconds);
            time < SpanSeconds;
            time += random.NextExponential(file.PauseSeconds)
        )
        {
            for (var left = 1 + (int)random.NextExponential(file.More); left > 0; left--)
            {
                yield return (time, file.Name, random.NextDouble() < file.WriteShare ? "write" : "read");
                time += file.GapSeconds * (0.1 + random.NextExponential(0.9));
            }
        }
    }
}
