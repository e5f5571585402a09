using Hangfire.Logging;
using StorageLab.Core;
using StorageLab.Core.Parameters;
using StorageLab.Runs;
using StorageLab.Runs.Model;
using StorageLab.Runs.Queue;

namespace StorageLab.Tests.Runs;

[Collection(nameof(Installation))]
public sealed class WorkerTests
{
    // With these, a run of the conflicts experiment goes on until it is stopped.
    private static readonly (string, string)[] EndlessParameters =
    [
        ("arrivals", "poisson"),
        ("propagation_rates_per_s", "1e9"),
        ("max_updates", "1e12"),
    ];

    [Fact]
    [Trait(Category.Name, Category.EndToEnd)]
    public async Task Every_run_of_a_burst_ends_with_one_result_and_its_files()
    {
        using var lab = new Installation(new QueueOptions { Workers = 4 });
        var ids = Enumerable.Range(0, 20).Select(_ => lab.Submit("idle-gaps")).ToList();
        var expectedFile = Lab.Run("idle-gaps").FileText("gaps.csv");

        await lab.Host.StartAsync(Wait.Token);

        foreach (var id in ids)
        {
            var run = await lab.WaitForAsync(id, run => !run.IsActive);
            Assert.Equal(RunStatus.Succeeded, run.Status);
            Assert.Equal(1, run.Attempts);
            var path = lab.Get<RunStore>().FilePath(run, "gaps.csv")!;
            Assert.Equal(expectedFile, File.ReadAllText(path));
        }
    }

    // Hangfire's classes ask for their log in static constructors, so one failure would last as long as the process.
    [Fact]
    public void Hangfire_can_still_log_once_a_host_is_gone()
    {
        using (var lab = new Installation())
        {
            lab.Submit();
        }

        var fault = Record.Exception(() => LogProvider.For<WorkerTests>().Warn("Nobody listens."));

        Assert.Null(fault);
    }

    [Fact]
    public async Task Cancelling_frees_the_worker_for_the_next_run()
    {
        using var lab = new Installation(new QueueOptions { Workers = 1 });
        await lab.Host.StartAsync(Wait.Token);
        var endless = lab.Submit("conflicts", EndlessParameters);
        await lab.WaitForAsync(endless, run => run.Step is not null);
        var next = lab.Submit();

        lab.Get<RunDispatcher>().Cancel(endless);

        var nextRun = await lab.WaitForAsync(next, run => !run.IsActive);
        Assert.Equal(RunStatus.Succeeded, nextRun.Status);
        Assert.Equal(RunStatus.Cancelled, lab.Find(endless).Status);
    }

    [Fact]
    public async Task An_orderly_stop_hands_the_run_back_without_using_an_attempt()
    {
        using var lab = new Installation();
        await lab.Host.StartAsync(Wait.Token);
        var id = lab.Submit("conflicts", EndlessParameters);
        await lab.WaitForAsync(id, run => run.Step is not null);

        await lab.Host.StopAsync(Wait.Token);

        var handedBack = await lab.WaitForAsync(id, run => run.Status == RunStatus.Queued);
        Assert.Equal(0, handedBack.Attempts);
    }

    [Fact]
    public async Task An_experiment_that_throws_fails_its_run_alone()
    {
        using var lab = new Installation(new QueueOptions { Workers = 1 }, extra: new BrokenExperiment());
        await lab.Host.StartAsync(Wait.Token);

        var broken = lab.Submit("broken");
        var badInput = lab.Submit("conflicts", ("stream", "nowhere"));
        var sound = lab.Submit();

        var soundRun = await lab.WaitForAsync(sound, run => !run.IsActive);
        var brokenRun = await lab.WaitForAsync(broken, run => run.Status == RunStatus.Failed);
        var badInputRun = await lab.WaitForAsync(badInput, run => run.Status == RunStatus.Failed);
        Assert.Equal(RunStatus.Succeeded, soundRun.Status);
        Assert.Contains("unexpected error ended the run: Out of cheese.", brokenRun.Error);
        Assert.Contains("no stream 'nowhere'", badInputRun.Error);
    }

    private sealed class BrokenExperiment : IExperiment
    {
        public ExperimentDefinition Definition { get; } =
            new()
            {
                Id = "broken",
                Title = "",
                Topic = "",
                Summary = "",
                Explanation = [],
                Source = "",
                Parameters = [],
            };

        public void Check(Arguments arguments) { }

        public void Run(RunContext context) => throw new InvalidOperationException("Out of cheese.");
    }
}
