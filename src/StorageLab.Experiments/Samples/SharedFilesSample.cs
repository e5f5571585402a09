using StorageLab.Core.Statistics;

namespace StorageLab.Experiments.Samples;

/// <summary>A file-level trace, in which each file's requests come in bursts.</summary>
internal static class SharedFilesSample
{
    private const double SpanSeconds = 8 * 3600;

    private static readonly SharedFile[] Files =
    [
        new("team/notes.db", PauseSeconds: 90, FurtherRequests: 6, GapSeconds: 0.02, WriteShare: 0.9),
        new("team/build.log", PauseSeconds: 600, FurtherRequests: 30, GapSeconds: 0.3, WriteShare: 1),
        new("team/plan.odt", PauseSeconds: 400, FurtherRequests: 4, GapSeconds: 0.005, WriteShare: 0.7),
        new("mail/inbox", PauseSeconds: 120, FurtherRequests: 2, GapSeconds: 0.05, WriteShare: 0.5),
        new("src/main.c", PauseSeconds: 300, FurtherRequests: 3, GapSeconds: 0.002, WriteShare: 0.4),
        new("src/.git/index", PauseSeconds: 200, FurtherRequests: 5, GapSeconds: 0.01, WriteShare: 0.5),
        new("status/heartbeat", PauseSeconds: 40, FurtherRequests: 0, GapSeconds: 1, WriteShare: 1),
        new("etc/hosts", PauseSeconds: 100, FurtherRequests: 1, GapSeconds: 0.001, WriteShare: 0.02),
    ];

    public static Sample Sample { get; } =
        new(
            "sample-shared-files",
            "Synthetic: eight hours of reads and writes to eight shared files, "
                + "each with bursts of its own size and spacing.",
            "time_s,file,op",
            GenerateRows
        );

    private static IEnumerable<FormattableString> GenerateRows()
    {
        foreach (var request in Files.SelectMany(GenerateRequests).OrderBy(request => request.Time))
        {
            yield return $"{request.Time:F6},{request.File},{request.Operation}";
        }
    }

    private static IEnumerable<Request> GenerateRequests(SharedFile file)
    {
        var random = new RandomSource(1, file.Name);
        var time = random.NextExponential(file.PauseSeconds);
        while (time < SpanSeconds)
        {
            var burstRequests = 1 + (int)random.NextExponential(file.FurtherRequests);
            for (var request = 0; request < burstRequests; request++)
            {
                var operation = random.NextDouble() < file.WriteShare ? "write" : "read";
                yield return new Request(time, file.Name, operation);

                // A tenth of the mean gap is fixed, and the rest is exponential.
                time += file.GapSeconds * (0.1 + random.NextExponential(0.9));
            }

            time += random.NextExponential(file.PauseSeconds);
        }
    }

    /// <summary>How one file is used.</summary>
    /// <param name="Name">The file's path.</param>
    /// <param name="PauseSeconds">The mean pause between bursts.</param>
    /// <param name="FurtherRequests">The mean number of requests after a burst's first, before rounding down.</param>
    /// <param name="GapSeconds">The mean gap between the requests of a burst.</param>
    private sealed record SharedFile(
        string Name,
        double PauseSeconds,
        double FurtherRequests,
        double GapSeconds,
        double WriteShare
    );

    private readonly record struct Request(double Time, string File, string Operation);
}
