using StorageLab.Core.Results;
using StorageLab.Disks.Scheduling;
using StorageLab.Disks.Simulation;

namespace StorageLab.Tests.Disks;

public sealed class QueueTests
{
    public static TheoryData<string> Schedulers => [.. Scheduler.All.Select(scheduler => scheduler.Id)];

    [Theory]
    [InlineData("fcfs", 9000, 3000, 10_900, 19_000)]
    [InlineData("sstf", 10_900, 9000, 3000, 19_000)]
    [InlineData("clook", 10_900, 19_000, 3000, 9000)]
    public void A_scheduler_serves_in_its_own_order(string id, params int[] expected)
    {
        long[] blocks = [10_000, 9000, 3000, 10_900, 19_000];
        var scheduler = Scheduler.All.Single(candidate => candidate.Id == id);
        var served = new List<long>();
        var queue = new QueuedDisk(new Disk(Drives.Plain), scheduler, depth: 8, (in request, in _) =>
            served.Add(request.Block)
        );

        foreach (var block in blocks)
        {
            queue.Submit(new DiskRequest(block, 1, IsWrite: false));
        }

        queue.Drain();

        // The first request starts at once, so the scheduler orders only the others.
        Assert.Equal(expected.Select(block => (long)block), served[1..]);
    }

    [Theory]
    [MemberData(nameof(Schedulers))]
    public void Every_request_is_served_once_and_a_depth_of_two_is_no_better_than_one(string id)
    {
        var deep = Replay($"scheduler={id}", "queue_depth=16", "per_request_csv=on");
        var depthOne = Replay();
        var depthTwo = Replay($"scheduler={id}", "queue_depth=2");

        var rows = deep.FileText("requests.csv").Split('\n')[1..^1];
        var allNumbers = Enumerable.Range(0, 20_000).Select(number => $"{number}").ToHashSet();
        var servedNumbers = rows.Select(row => row.Split(',')[0]).ToHashSet();
        Assert.Equal(allNumbers, servedNumbers);
        Assert.Equal(20_000, rows.Length);
        Assert.Equal(depthOne.Value("mean_service_ms"), depthTwo.Value("mean_service_ms"));
    }

    [Fact]
    public void Knowing_more_serves_faster_and_aging_cuts_the_longest_wait()
    {
        const int Depth = 32;
        var ids = Scheduler.All.Select(scheduler => scheduler.Id).ToList();

        var results = ids.ToDictionary(id => id, id => Replay($"scheduler={id}", $"queue_depth={Depth}"));

        var fastestFirst = ids.OrderBy(id => results[id].Value("mean_service_ms"));
        Assert.Equal(["sptf", "aged_sptf", "sstf", "clook", "fcfs"], fastestFirst);
        Assert.InRange(results["aged_sptf"].Value("max_response_ms"), 0, results["sptf"].Value("max_response_ms") / 2);
        Assert.All(results.Values, result =>
        {
            // By Little's law, this is the mean number of requests in the queue.
            var outstanding = result.Value("throughput_per_s") * result.Value("mean_response_ms") / 1000;
            Lab.AssertClose(Depth, outstanding, 0.002);
        });
    }

    [Fact]
    public void Poisson_arrivals_wait_as_the_Pollaczek_Khinchine_formula_says()
    {
        // All but one request in a hundred seek for 2 ms. Each then waits for a uniform time of up to 10 ms, and
        // transfers for 0.1 ms.
        const double MeanServiceMs = 1.985 + 5 + 0.1;
        const double MeanSquareMs = (MeanServiceMs * MeanServiceMs) + (100.0 / 12);
        const double ArrivalsPerMs = 0.08;
        const double Utilization = ArrivalsPerMs * MeanServiceMs;
        const double MeanQueueMs = ArrivalsPerMs * MeanSquareMs / (2 * (1 - Utilization));

        var result = Lab.Run(
            "disk-replay",
            $"drive={Drives.Json(Drives.Plain)}",
            "workload=random",
            "size_kib=0.5",
            "arrival_rate_per_s=80",
            "requests=400000"
        );

        Lab.AssertClose(MeanServiceMs, result.Value("mean_service_ms"), 0.01);
        Lab.AssertClose(MeanQueueMs, result.Value("mean_queue_ms"), 0.03);
        Lab.AssertClose(100 * Utilization, result.Value("busy_percent"), 0.01);
    }

    [Theory]
    [InlineData("wrap", "wrapped around", 10_000)]
    [InlineData("scale", "scaled down", 12_000)]
    public void A_trace_larger_than_the_drive_is_made_to_fit_visibly(string choice, string warning, int block)
    {
        var result = Lab.Run(
            "disk-replay",
            $"drive={Drives.Json(Drives.Plain)}",
            "trace=time,op,sector,sectors\n0,R,30000,8\n1,W,49992,8",
            $"oversize={choice}",
            "per_request_csv=on"
        );

        Lab.AssertAny(result.Warnings, warning);
        Assert.StartsWith($"0,read,{block},8,", result.FileText("requests.csv").Split('\n')[1]);
    }

    private static Result Replay(params string[] settings) =>
        Lab.Run("disk-replay", ["workload=random", "requests=20000", .. settings]);
}
