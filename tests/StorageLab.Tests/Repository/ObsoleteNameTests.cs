using System.Reflection;
using StorageLab.Core.Text;
using StorageLab.Disks.Measuring;
using StorageLab.Experiments;
using StorageLab.FileSystems.Groups;
using StorageLab.Runs.Queue;
using StorageLab.Traces;

namespace StorageLab.Tests.Repository;

// These tests stand for a program that was written against the old names.
#pragma warning disable CS0618

public sealed class ObsoleteNameTests
{
    [Fact]
    public void An_old_constant_equals_its_new_name()
    {
        var libraries = Directory.GetFiles(AppContext.BaseDirectory, "StorageLab.*.dll").Select(Assembly.LoadFrom);
        var types = libraries.SelectMany(library => library.ExportedTypes);
        var fields = types.SelectMany(type => type.GetFields(BindingFlags.Public | BindingFlags.Static));
        var oldFields = fields.Where(field => field.Name.StartsWith("Most", StringComparison.Ordinal)).ToList();

        Assert.NotEmpty(oldFields);
        foreach (var oldField in oldFields)
        {
            var newField = oldField.DeclaringType!.GetField("Max" + oldField.Name["Most".Length..]);
            Assert.Equal(oldField.GetValue(null), newField?.GetValue(null));
        }
    }

    [Fact]
    public void An_option_that_is_set_by_its_old_name_takes_effect()
    {
        var queue = new QueueOptions
        {
            MostQueued = 7,
            MostAttempts = 2,
            Sweep = TimeSpan.FromSeconds(3),
        };
        var trace = new TraceOptions { MostBadLinesPercent = 9 };
        var mount = new MountOptions(1 << 20, 1 << 16) { Placement = Placement.ByDrive };

        Assert.Equal(7, queue.MaxQueued);
        Assert.Equal(2, queue.MaxAttempts);
        Assert.Equal(TimeSpan.FromSeconds(3), queue.MonitorInterval);
        Assert.Equal(9, trace.MaxBadLinesPercent);
        Assert.Equal(AllocationMode.ByDrive, mount.Allocation);
        Assert.Equal(Placement.ByDrive, mount.Placement);
    }

    [Fact]
    public void Endings_still_choose_the_metrics_that_rank_from_the_highest()
    {
        var builtIn = ExperimentCatalogue.BuiltIn.Get("disk-replay").Definition;
        var own = builtIn with { HigherIsBetter = ["_seek_ms"] };

        Assert.Contains("throughput_per_s", builtIn.HigherIsBetter);
        Assert.True(own.SeeksHighest("mean_seek_ms", goal: null));
        Assert.False(own.SeeksHighest("throughput_per_s", goal: null));
    }

    [Fact]
    public void A_rate_sweep_is_read_through_the_old_class()
    {
        var head = FileHead.Read(Lab.Text("offset_bytes,rate_mb_s\n0,200\n1000000,190\n2000000,180\n"));

        var format = SweepFormat.Of(head);

        Assert.NotNull(format);
        Assert.Same(format, SweepFormat.Of(head));
        Assert.Equal([200, 190, 180], format.Read(head).Samples.Select(sample => Math.Round(sample.Rate)));
        Assert.Null(SweepFormat.Of(FileHead.Read(Lab.Text("Not a measurement.\n"))));
    }
}
