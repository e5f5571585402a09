using StorageLab.Core;
using StorageLab.Core.Statistics;
using StorageLab.Core.Text;
using StorageLab.Workloads.Models;

namespace StorageLab.Workloads.Synthesis;

/// <summary>The load generator of Ware, Page and Nelson's section 6.1. Each enumeration gives the same requests, in time order, and keeps none.</summary>
public sealed partial class SyntheticTrace
{
    public const long MaxRequests = 1_000_000_000;
    public const long MaxProcesses = 5_000_000;

    private const long FileAlignment = 1 << 20;

    private readonly WorkloadModel model;
    private readonly SynthesisOptions options;
    private readonly List<(
        ProcessModel Process,
        SyntheticFile File,
        string Label,
        bool IsOriginal,
        double Share
    )> copies = [];

    /// <exception cref="InputException">The output would pass a limit, or the model has no daily cycle to give.</exception>
    public SyntheticTrace(WorkloadModel model, SynthesisOptions options)
    {
        this.model = model;
        this.options = options;
        var multiple = options.FilesFactor * options.UsersFactor;
        ExpectedRequests = model.Processes.Sum(process => process.Requests) * options.LengthFactor * multiple;
        if (
            ExpectedRequests > MaxRequests
            || model.Processes.Count * Math.Max(multiple, options.FilesFactor) > MaxProcesses
        )
        {
            throw new InputException(
                $"These factors ask for {NumberText.Plain(Math.Round(ExpectedRequests))} requests in {NumberText.Plain(Math.Round(model.Processes.Count * multiple))} processes. "
                    + $"The limits are {NumberText.Plain(MaxRequests)} and {NumberText.Plain(MaxProcesses)}."
            );
        }

        if (options.HasDailyCycle && model.HourlyWeights is null)
        {
            throw new InputException(
                $"A daily cycle needs a trace of a day or more, and this one spans {NumberText.Duration(model.DurationS)}."
            );
        }

        Multiply();
    }

    public double ExpectedRequests { get; }

    public double DurationSeconds => model.DurationS * options.LengthFactor;

    public IEnumerable<SyntheticRequest> Requests()
    {
        var cycle = options.HasDailyCycle ? new DailyCycle(model.HourlyWeights!) : null;
        var heads = new PriorityQueue<IEnumerator<SyntheticRequest>, (double Time, int Copy)>();
        foreach (var (index, (process, file, label, isOriginal, share)) in copies.Index())
        {
            var requests = new ProcessGenerator(process, file, model.DurationS, options, cycle, label, isOriginal)
                .Requests(share)
                .GetEnumerator();
            if (requests.MoveNext())
            {
                heads.Enqueue(requests, (requests.Current.TimeSeconds, index));
            }
        }

        while (heads.TryDequeue(out var requests, out var key))
        {
            yield return requests.Current;
            if (requests.MoveNext())
            {
                heads.Enqueue(requests, (requests.Current.TimeSeconds, key.Copy));
            }
        }
    }

    // With 2.5 times the files, every second stream, in order of load, gets a third copy. With 2.5 times the users, each stream's third user makes half the bursts.
    private void Multiply()
    {
        var owed = new RandomSource(options.Seed, "copies").NextDouble();
        var disks = new Dictionary<(string Device, int Copy), int>();
        var nextBase = 0L;
        foreach (var stream in model.Processes.GroupBy(process => process.Stream))
        {
            owed = (owed % 1) + options.FilesFactor;
            for (var copy = 0; copy < (int)owed; copy++)
            {
                // Files are laid end to end on one disk. Extents keep their offsets, and their copies go to disks of their own.
                var key = model.IsFileLevel ? ("", 0) : (stream.First().Device, copy);
                var file = new SyntheticFile(
                    copy == 0 ? stream.Key : $"{stream.Key}~{copy + 1}",
                    disks.TryAdd(key, disks.Count) ? disks.Count - 1 : disks[key],
                    nextBase
                );
                nextBase += !model.IsFileLevel
                    ? 0
                    : (
                        (
                            stream.Max(process => process.Access.HighBytes + process.Access.SizesBytes.Values.Max())
                            / FileAlignment
                        ) + 1
                    ) * FileAlignment;
                if (nextBase > 1L << 61)
                {
                    throw new InputException(
                        "The files add up to more than an exabyte. Check the unit of the trace's offsets."
                    );
                }

                for (var user = 0; user < options.UsersFactor; user++)
                {
                    copies.AddRange(
                        stream.Select(process =>
                            (
                                process,
                                file,
                                $"{stream.Key}/{process.Operation}/{copy}/{user}",
                                copy + user == 0,
                                Math.Min(1, options.UsersFactor - user)
                            )
                        )
                    );
                }
            }
        }
    }
}
