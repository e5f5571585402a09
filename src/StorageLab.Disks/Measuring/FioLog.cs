using System.Globalization;
using System.Text.RegularExpressions;
using StorageLab.Core;
using StorageLab.Core.Text;

namespace StorageLab.Disks.Measuring;

/// <summary>
/// fio's log of bandwidth or latency, a request a line: ms, value, direction, size, offset. Nothing in it says which the value is, so the file's name decides or, failing that,
/// the reading under which the requests' durations add up to the log's own span.
/// </summary>
internal sealed partial class FioLog : RateSweepFormat
{
    private static readonly Reading Bandwidth = new("bandwidth in KiB/s", (value, _) => value * 1024 / 1e6);
    private static readonly Reading Nanoseconds = new("latency in ns", (value, bytes) =>
        value > 0 ? bytes / value * 1e3 : 0
    );
    private static readonly Reading Microseconds = new("latency in µs, as before fio 2.99", (value, bytes) =>
        value > 0 ? bytes / value : 0
    );

    public override string Id => "fio-log";

    public override RateSweep Read(FileHead head, Action<double>? progress = null)
    {
        const string Advice = "Record it with --write_lat_log and --log_offset=1, and without --log_avg_msec.";
        var (first, delimiter) = head.Find(IsRow)!.Value;
        var name = InputException.Quote(head.File.Name);
        if (first.Split(delimiter).Length < 5)
        {
            throw new InputException($"{name} is a fio log without offsets. {Advice}");
        }

        var columns = new NumberColumns(
            head.File,
            delimiter,
            first.Number,
            [
                new(0, "the time", true),
                new(1, "the value", true),
                new(2, "the direction", true),
                new(3, "the size", true),
                new(4, "the offset", true),
            ]
        ).Read(progress);
        var direction = columns[2].Min();
        var rows = Enumerable
            .Range(0, columns[0].Count)
            .Where(row => columns[2][row] == direction)
            .Select(row =>
                (Ms: columns[0][row], Value: columns[1][row], Bytes: columns[3][row], Offset: columns[4][row])
            )
            .ToList();
        if (
            rows.Max(row => row.Offset) < 512
            || rows.Max(row => row.Value) <= 1
            || NamesOtherLog().IsMatch(head.File.Name)
        )
        {
            throw new InputException(
                $"{name} is a fio log {(rows.Max(row => row.Offset) < 512 ? "without offsets" : "of neither bandwidth nor completion latency")}. {Advice}"
            );
        }

        // The mean number of requests in flight, which is one in a proper sweep.
        var spanMs = rows.Max(row => row.Ms) - rows.Min(row => row.Ms);
        double Overlap(Reading reading) =>
            rows.Skip(1)
                .Sum(row => row.Value > 0 && row.Bytes > 0 ? row.Bytes / reading.Rate(row.Value, row.Bytes) / 1e3 : 0)
            / spanMs;
        double Misfit(Reading reading) => Math.Abs(Math.Log(Overlap(reading)));
        var latency = Misfit(Microseconds) < Misfit(Nanoseconds) ? Microseconds : Nanoseconds;
        var isNamed = NamedKind().Match(head.File.Name) is { Success: true } kind ? kind.Groups[1].Value : null;
        var chosen =
            isNamed == "bw" || (isNamed is null && !(Misfit(latency) < Math.Min(Math.Log(1.5), Misfit(Bandwidth))))
                ? Bandwidth
                : latency;
        return new RateSweep(
            $"a fio log of {(direction == 0 ? "read" : "write")} {chosen.Name}",
            [.. rows.Select(row => new RateSample(row.Offset, chosen.Rate(row.Value, row.Bytes)))],
            [
                .. chosen == Bandwidth
                    ?
                    [
                        "fio documents this log in KiB/s, and so it is read. fio 3.33 really writes kB/s, which makes every rate 2.4% too high; a latency log (--write_lat_log) is exact.",
                    ]
                    : Array.Empty<string>(),
                .. head
                    .Lines.Where(line => line.Number < first.Number && !line.Text.StartsWith('#'))
                    .Take(1)
                    .Select(line => $"Line {line.Number} is no row of a fio log, and was passed over."),
                .. rows.Count < columns[0].Count
                    ? [$"The log has several directions; only its {(direction == 0 ? "reads" : "writes")} are used."]
                    : Array.Empty<string>(),
                .. Overlap(chosen) is > 1.5 and < double.PositiveInfinity and var overlap
                    ?
                    [
                        $"By the log's own times, {NumberText.Plain(overlap, 2)} requests were in flight at once, so the device is that many times faster than the rates shown. Record with one job and --iodepth=1.",
                    ]
                    : Array.Empty<string>(),
                .. Overlap(chosen) is > 0 and < 0.5 and var busy
                    ?
                    [
                        $"Read as {chosen.Name}, the requests fill only {NumberText.Plain(100 * busy, 2)}% of the log's time. Check that it is such a log.",
                    ]
                    : Array.Empty<string>(),
            ]
        );
    }

    private protected override bool Recognizes(FileHead head) =>
        head.Find(IsRow) is var (_, delimiter)
        && head.Lines.Count(line => IsRow(line.Split(delimiter)))
            >= 0.9 * head.Lines.Count(line => !line.Text.StartsWith('#'))
        && head.Lines.Any(line =>
            line.Split(delimiter) is [_, _, _, var size, ..] && size != "0"
            || line.Text.Contains(", 0, 0", StringComparison.Ordinal)
        );

    private static bool IsRow(string[] fields) =>
        fields.Length <= 7
        && Array.ConvertAll(fields, field =>
            double.TryParse(field, CultureInfo.InvariantCulture, out var number) && double.IsInteger(number)
                ? number
                : -1
        )
            is [>= 0, >= 0, 0 or 1 or 2, var bytes, ..]
        && bytes % 512 == 0;

    [GeneratedRegex(@"_(bw|lat|clat)(\.\d+)?\.log")]
    private static partial Regex NamedKind();

    [GeneratedRegex(@"_(iops|slat)(\.\d+)?\.log")]
    private static partial Regex NamesOtherLog();

    private sealed record Reading(string Name, Func<double, double, double> Rate);
}
