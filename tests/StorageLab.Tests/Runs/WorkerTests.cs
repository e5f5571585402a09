using Hangfire.Logging;
using StorageLab.Core;
using StorageLab.Core.Parameters;
using StorageLab.Runs;
using StorageLab.Runs.Model;
using StorageLab.Runs.Queue;

namespace StorageLab.Tests.Runs;

// Hangfire keeps part of its configuration in static fields, so installations in one process take turns.
[Collection(nameof(Installation))]
public sealed class WorkerTests
{
    private static readonly (string, string)[] Endless =
    [
        ("arrivals", "poisson"),
        ("propagation_rates_per_s", "1e9"),
        ("max_updates", "1e12"),
    ];

    [Fact]
    public async Task Every_run_of_a_burst_ends_with_one_result_and_its_files()
    {
        using var lab = new Installation(new QueueOptions { Workers = 4 });
        var ids = Enumerable.Range(0, 20).Select(_ => lab.Submit("idle-gaps")).ToList();
        await lab.Host.StartAsync(Wait.Token);
        foreach (var id in ids)
        {
            var run = await lab.WhenAsync(id, run => !run.IsActive);
            Assert.Equal((RunStatus.Succeeded, 1), (run.Status, run.Attempts));
            Assert.Equal(
                Lab.Run("idle-gaps").FileText("gaps.csv"),
                File.ReadAllText(lab.Get<RunStore>().FilePath(run, "gaps.csv")!)
            );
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

        Assert.Null(Record.Exception(() => LogProvider.For<WorkerTests>().Warn("Nobody listens.")));
    }

    [Fact]
    public async Task Cancelling_frees_the_worker_for_the_next_run()
    {
        using var lab = new Installation(new QueueOptions { Workers = 1 });
        await lab.Host.StartAsync(Wait.Token);
        var endless = lab.Submit("conflicts", Endless);
        await lab.WhenAsync(endless, run => run.Step is not null);
        var next = lab.Submit();

        lab.Get<RunDispatcher>().Cancel(endless);
        Assert.Equal(RunStatus.Succeeded, (await lab.WhenAsync(next, run => !run.IsActive)).Status);
        Assert.Equal(RunStatus.Cancelled, lab.Find(endless).Status);
    }

    [Fact]
    public async Task An_orderly_stop_hands_the_run_back_without_using_an_attempt()
    {
        using var lab = new Installation();
        await lab.Host.StartAsync(Wait.Token);
        var id = lab.Submit("conflicts", Endless);
        await lab.WhenAsync(id, run => run.Step is not null);
        await lab.Host.StopAsync(Wait.Token);
        Assert.Equal(0, (await lab.WhenAsync(id, run => run.Status == RunStatus.Queued)).Attempts);
    }

    [Fact]
    public async Task An_experiment_that_throws_fails_its_run_alone()
    {
        using var lab = new Installation(new QueueOptions { Workers = 1 }, extra: new Broken());
        await lab.Host.StartAsync(Wait.Token);
        var broken = lab.Submit("broken");
        var badInput = lab.Submit("conflicts", ("stream", "nowhere"));
        var sound = lab.Submit();

        Assert.Equal(RunStatus.Succeeded, (await lab.WhenAsync(sound, run => !run.IsActive)).Status);
        Assert.Contains(
            "unexpected error ended the run: Out of cheese.",
            (await lab.WhenAsync(broken, run => run.Status == RunStatus.Failed)).Error
        );
        Assert.Contains(
            "no stream 'nowhere'",
            (await lab.WhenAsync(badInput, run => run.Status == RunStatus.Failed)).Error
        );
    }

    private sealed class Broken : IExperiment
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
