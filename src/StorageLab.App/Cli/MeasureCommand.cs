using System.CommandLine;
using System.Globalization;
using StorageLab.Core;
using StorageLab.Core.Text;
using StorageLab.Disks.Measuring;

namespace StorageLab.App.Cli;

/// <summary>It is a command and no experiment, so that nobody can read the server's devices through the web.</summary>
internal static class MeasureCommand
{
    public static Command Create()
    {
        var path = new Argument<string>("PATH")
        {
            Description = "A device, such as /dev/sda, or a large file. It is only read.",
        };
        var samples = new Option<int>("--samples")
        {
            Description = "The number of places, evenly spread.",
            DefaultValueFactory = _ => 500,
        };
        var size = new Option<string>("--size")
        {
            Description = "The bytes read at each place. K, M and G count in 1,024s.",
            DefaultValueFactory = _ => "32M",
        };
        var loops = new Option<int>("--loops")
        {
            Description = "Passes over the device. zone-fit takes each place's median.",
            DefaultValueFactory = _ => 1,
        };
        var output = new Option<string?>("--out")
        {
            Description = "A new file for the table, in place of standard output.",
            HelpName = "FILE",
        };
        var command = new Command(
            "measure",
            "Measure the transfer rate along a real device or file, past the page cache, for zone-fit."
        )
        {
            path,
            samples,
            size,
            loops,
            output,
        };
        command.SetAction(parsed =>
        {
            var places = parsed.GetValue(samples);
            var passes = parsed.GetValue(loops);
            if (places is < 3 or > RateSweep.MaxSamples || passes is < 1 or > 100)
            {
                throw new InputException(
                    $"--samples takes 3 to {NumberText.Plain(RateSweep.MaxSamples)}, and --loops 1 to 100."
                );
            }

            using var device = new DirectReader(parsed.GetRequiredValue(path));
            var (offsets, bytes) = Plan(
                parsed.GetRequiredValue(path),
                device,
                places,
                ByteSize.Parse("--size", parsed.GetRequiredValue(size))
            );
            using var table = parsed.GetValue(output) is { } file
                ? CreateNew(file)
                : new StreamWriter(Console.OpenStandardOutput());
            Sweep(device, [.. Enumerable.Repeat(offsets, passes).SelectMany(pass => pass)], bytes, table);
        });
        return command;
    }

    // Places never overlap, or a later one would come from the drive's own cache. On a small device they shrink to 1 MiB, and then become fewer.
    private static (long[] Offsets, long Bytes) Plan(string path, DirectReader device, int places, long wantedBytes)
    {
        const int Unit = DirectReader.Alignment;
        var units = device.Bytes / Unit;
        var wanted = Math.Max(1, wantedBytes / Unit);
        var each = Math.Min(wanted, Math.Max((1 << 20) / Unit, (units / places) - 1));
        var count = (int)Math.Min(places, units / (each + 1));
        if (count < 3)
        {
            throw new InputException(
                $"{InputException.Quote(path)} holds {NumberText.Bytes(device.Bytes)}, too little for three samples of {NumberText.Bytes(each * Unit)}."
            );
        }

        Terminal.Warn(
            each < wanted || count < places
                ?
                [
                    $"It holds {NumberText.Bytes(device.Bytes)}, so {count} samples of {NumberText.Bytes(each * Unit)} are taken. Short samples are noisy.",
                ]
                : []
        );
        Terminal.Warn(
            device.HasHoles
                ?
                [
                    "The file has parts that were never written. They are read without touching the device, so their rates mean nothing.",
                ]
                : []
        );
        return ([.. Enumerable.Range(0, count).Select(place => units * place / count * Unit)], each * Unit);
    }

    // Never over an existing file: swapped arguments must not destroy the device.
    private static StreamWriter CreateNew(string file)
    {
        try
        {
            return new StreamWriter(new FileStream(file, FileMode.CreateNew, FileAccess.Write));
        }
        catch (Exception cause) when (cause is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException(
                $"--out {InputException.Quote(file)} {(Path.Exists(file) ? "exists, and is never overwritten." : $"cannot be written: {cause.Message}")}",
                cause
            );
        }
    }

    // Each row is written at once, so an interrupted sweep keeps what it has.
    private static void Sweep(DirectReader device, long[] offsets, long bytes, StreamWriter table)
    {
        var faults = new List<string>();
        using (var progress = new ProgressLine())
        {
            table.Write("offset_bytes,rate_mb_s\n");
            foreach (var (index, offset) in offsets.Index())
            {
                if (RateAt(device, offset, bytes, faults) is { } rate)
                {
                    table.Write(string.Create(CultureInfo.InvariantCulture, $"{offset},{rate:G6}\n"));
                    table.Flush();
                    progress.Report(
                        new RunProgress(
                            (index + 1.0) / offsets.Length,
                            $"{NumberText.Plain(rate, 3)} MB/s at {NumberText.Bytes(offset)}"
                        )
                    );
                }
            }
        }

        Terminal.Warn(
            faults.Count == offsets.Length
                ? throw new InputException($"Nothing could be read. {faults[0]}")
                : faults
                    .Take(1)
                    .Select(first =>
                        $"{NumberText.Count(faults.Count, "sample")} could not be read and have no row. {first}"
                    )
        );
    }

    private static double? RateAt(DirectReader device, long offset, long bytes, List<string> faults)
    {
        try
        {
            return device.Rate(offset, bytes);
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            faults.Add($"At offset {offset}: {fault.Message}");
            return null;
        }
    }
}
