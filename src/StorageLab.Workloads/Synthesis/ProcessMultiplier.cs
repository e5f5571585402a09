using StorageLab.Core;
using StorageLab.Core.Statistics;
using StorageLab.Workloads.Models;

namespace StorageLab.Workloads.Synthesis;

/// <summary>The activity of one user, in one process, on one copy of a stream.</summary>
/// <param name="Process">The model that the requests are drawn from.</param>
/// <param name="File">The copy of the stream that they go to.</param>
/// <param name="RandomPurpose">The name of this copy's random stream.</param>
/// <param name="IsOriginal">True for the first user of the first copy, whose start is not drawn at random.</param>
/// <param name="BurstShare">The probability with which each burst is kept.</param>
internal readonly record struct ProcessCopy(
    ProcessModel Process,
    SyntheticFile File,
    string RandomPurpose,
    bool IsOriginal,
    double BurstShare
);

/// <summary>Copies a model's processes for more files and more users, and lays the files out on disks.</summary>
internal sealed class ProcessMultiplier
{
    private const long FileAlignmentBytes = 1 << 20;
    private const long MaxDiskBytes = 1L << 61;

    private readonly WorkloadModel model;
    private readonly SynthesisOptions options;
    private readonly List<ProcessCopy> copies = [];
    private readonly Dictionary<(string Device, int Copy), int> diskNumbers = [];
    private long nextBaseBytes;

    private ProcessMultiplier(WorkloadModel model, SynthesisOptions options)
    {
        this.model = model;
        this.options = options;
    }

    /// <exception cref="InputException">The files do not fit on one disk.</exception>
    public static List<ProcessCopy> Multiply(WorkloadModel model, SynthesisOptions options)
    {
        var multiplier = new ProcessMultiplier(model, options);
        multiplier.AddFiles();
        return multiplier.copies;
    }

    /// <summary>
    /// The fraction of a copy that a stream cannot get is carried over to the next. With 2.5 times the files, every
    /// second stream, in order of load, gets a third copy.
    /// </summary>
    private void AddFiles()
    {
        var copiesDue = new RandomSource(options.Seed, "copies").NextDouble();
        foreach (var stream in model.Processes.GroupBy(process => process.Stream))
        {
            copiesDue = (copiesDue % 1) + options.FilesFactor;
            for (var copy = 0; copy < (int)copiesDue; copy++)
            {
                var name = copy == 0 ? stream.Key : $"{stream.Key}~{copy + 1}";
                var file = model.IsFileLevel ? PlaceFile(name, stream) : PlaceExtent(name, stream.First().Device, copy);
                AddUsers(stream, file, copy);
            }
        }
    }

    /// <summary>Files are laid end to end on one disk.</summary>
    private SyntheticFile PlaceFile(string name, IEnumerable<ProcessModel> processes)
    {
        var file = new SyntheticFile(name, Disk: 0, nextBaseBytes);
        var lengthBytes = processes.Max(process => process.Access.HighBytes + process.Access.SizesBytes.Values.Max());
        nextBaseBytes += ((lengthBytes / FileAlignmentBytes) + 1) * FileAlignmentBytes;
        if (nextBaseBytes > MaxDiskBytes)
        {
            throw new InputException(
                "The files add up to more than an exabyte. Check the unit of the trace's offsets."
            );
        }

        return file;
    }

    /// <summary>Extents keep their offsets, so each copy of a device is a disk of its own.</summary>
    private SyntheticFile PlaceExtent(string name, string device, int copy)
    {
        if (!diskNumbers.TryGetValue((device, copy), out var disk))
        {
            disk = diskNumbers.Count;
            diskNumbers.Add((device, copy), disk);
        }

        return new SyntheticFile(name, disk, BaseBytes: 0);
    }

    /// <summary>With 2.5 times the users, the third user makes half of the bursts.</summary>
    private void AddUsers(IEnumerable<ProcessModel> processes, SyntheticFile file, int copy)
    {
        for (var user = 0; user < options.UsersFactor; user++)
        {
            var isOriginal = copy == 0 && user == 0;
            var burstShare = Math.Min(1, options.UsersFactor - user);
            foreach (var process in processes)
            {
                var randomPurpose = $"{process.Stream}/{process.Operation}/{copy}/{user}";
                copies.Add(new ProcessCopy(process, file, randomPurpose, isOriginal, burstShare));
            }
        }
    }
}
