using System.Globalization;
using System.Text.RegularExpressions;
using StorageLab.Core;
using StorageLab.Core.Text;

namespace StorageLab.Disks.Measuring;

/// <summary>
/// fio's log of bandwidth or latency. Each line is one request: the time in ms, a value, the direction, the size and
/// the offset. Nothing in the log says what the value measures, so the file's name decides. Failing that, it is the
/// quantity under which the requests' durations add up to the log's own span.
/// </summary>
internal sealed partial class FioLog : RateSweepFormat
{
    private const string RecordingAdvice =
        "Record it with --write_lat_log and --log_offset=1, and without --log_avg_msec.";

    private const int SectorBytes = 512;
    private const int MaxFields = 7;
    private const int ReadDirection = 0;
    private const double MinShareOfRows = 0.9;

    // A proper rate sweep has one request in flight on average. Outside these bounds, the log is something else.
    private const double MinInFlight = 0.5;
    private const double MaxInFlight = 1.5;

    private static readonly NumberColumn[] Columns =
    [
        new(0, "the time", IsWhole: true),
        new(1, "the value", IsWhole: true),
        new(2, "the direction", IsWhole: true),
        new(3, "the size", IsWhole: true),
        new(4, "the offset", IsWhole: true),
    ];

    private static readonly Quantity Bandwidth = new("bandwidth in KiB/s", request => request.Value * 1024 / 1e6);

    private static readonly Quantity LatencyNs = new("latency in ns", request =>
        request.Value > 0 ? request.Bytes / request.Value * 1e3 : 0
    );

    private static readonly Quantity LatencyUs = new("latency in µs, as before fio 2.99", request =>
        request.Value > 0 ? request.Bytes / request.Value : 0
    );

    public override string Id => "fio-log";

    public override RateSweep Read(FileHead head, Action<double>? progress = null)
    {
        var (firstRow, delimiter) = head.Find(IsRow)!.Value;
        if (firstRow.Split(delimiter).Length < Columns.Length)
        {
            throw CreateUnusableLogError(head.File, "without offsets");
        }

        var columns = new NumberColumns(head.File, delimiter, firstRow.Number, Columns).Read(progress);
        var direction = columns[2].Min();
        var operation = direction == ReadDirection ? "read" : "write";
        var requests = SelectRequests(columns, direction);
        CheckIsRateSweep(head.File, requests);
        var quantity = ChooseQuantity(head.File.Name, requests);

        var warnings = new List<string>();
        if (quantity == Bandwidth)
        {
            warnings.Add(
                "fio documents this log in KiB/s, and so it is read. fio 3.33 really writes kB/s, "
                    + "which makes every rate 2.4% too high; a latency log (--write_lat_log) is exact."
            );
        }

        if (head.Lines.FirstOrDefault(line => line.Number < firstRow.Number && !IsComment(line)) is { } skipped)
        {
            warnings.Add($"Line {skipped.Number} is no row of a fio log, and was passed over.");
        }

        if (requests.Count < columns[0].Count)
        {
            warnings.Add($"The log has several directions; only its {operation}s are used.");
        }

        WarnOfRequestsInFlight(warnings, requests, quantity);
        var samples = requests.ConvertAll(request => new RateSample(request.OffsetBytes, quantity.Rate(request)));
        return new RateSweep($"a fio log of {operation} {quantity.Name}", samples, warnings);
    }

    private protected override bool Recognizes(FileHead head)
    {
        if (head.Find(IsRow) is not { Delimiter: var delimiter })
        {
            return false;
        }

        var rows = head.Lines.Count(line => IsRow(line.Split(delimiter)));
        var lines = head.Lines.Count(line => !IsComment(line));
        return rows >= MinShareOfRows * lines && head.Lines.Any(line => HasSizeOrFioSpacing(line, delimiter));
    }

    private static bool IsComment(HeadLine line) => line.Text.StartsWith('#');

    private static bool IsRow(string[] fields)
    {
        if (fields.Length is < 4 or > MaxFields)
        {
            return false;
        }

        var timeMs = ParseWholeNumber(fields[0]);
        var value = ParseWholeNumber(fields[1]);
        var direction = ParseWholeNumber(fields[2]);
        var bytes = ParseWholeNumber(fields[3]);
        return timeMs >= 0 && value >= 0 && direction is 0 or 1 or 2 && bytes % SectorBytes == 0;
    }

    private static double? ParseWholeNumber(string field) =>
        double.TryParse(field, CultureInfo.InvariantCulture, out var number) && double.IsInteger(number)
            ? number
            : null;

    /// <summary>Any table could hold zeros, so a size of zero counts only if it is spaced as fio does it.</summary>
    private static bool HasSizeOrFioSpacing(HeadLine line, char delimiter)
    {
        var hasSize = line.Split(delimiter) is [_, _, _, not "0", ..];
        return hasSize || line.Text.Contains(", 0, 0", StringComparison.Ordinal);
    }

    private static List<Request> SelectRequests(List<double>[] columns, double direction)
    {
        var requests = new List<Request>();
        for (var row = 0; row < columns[0].Count; row++)
        {
            if (columns[2][row] == direction)
            {
                requests.Add(new Request(columns[0][row], columns[1][row], columns[3][row], columns[4][row]));
            }
        }

        return requests;
    }

    private static void CheckIsRateSweep(InputFile file, List<Request> requests)
    {
        if (requests.Max(request => request.OffsetBytes) < SectorBytes)
        {
            throw CreateUnusableLogError(file, "without offsets");
        }

        if (requests.Max(request => request.Value) <= 1 || OtherLogName().IsMatch(file.Name))
        {
            throw CreateUnusableLogError(file, "of neither bandwidth nor completion latency");
        }
    }

    private static InputException CreateUnusableLogError(InputFile file, string problem) =>
        new($"{InputException.Quote(file.Name)} is a fio log {problem}. {RecordingAdvice}");

    private static Quantity ChooseQuantity(string fileName, List<Request> requests)
    {
        var latency = Misfit(requests, LatencyUs) < Misfit(requests, LatencyNs) ? LatencyUs : LatencyNs;
        var name = UsableLogName().Match(fileName);
        if (name.Success)
        {
            return name.Groups[1].Value == "bw" ? Bandwidth : latency;
        }

        var maxMisfit = Math.Min(Math.Log(MaxInFlight), Misfit(requests, Bandwidth));
        return Misfit(requests, latency) < maxMisfit ? latency : Bandwidth;
    }

    /// <summary>Returns how far the log is from one request in flight, as the logarithm of the ratio.</summary>
    private static double Misfit(List<Request> requests, Quantity quantity) =>
        Math.Abs(Math.Log(MeanInFlight(requests, quantity)));

    private static double MeanInFlight(List<Request> requests, Quantity quantity)
    {
        var spanMs = requests.Max(request => request.TimeMs) - requests.Min(request => request.TimeMs);
        var busyMs = requests.Skip(1).Sum(quantity.DurationMs);
        return busyMs / spanMs;
    }

    private static void WarnOfRequestsInFlight(List<string> warnings, List<Request> requests, Quantity quantity)
    {
        var inFlight = MeanInFlight(requests, quantity);
        if (inFlight > MaxInFlight && double.IsFinite(inFlight))
        {
            warnings.Add(
                $"By the log's own times, {NumberText.Plain(inFlight, 2)} requests were in flight at once, "
                    + "so the device is that many times faster than the rates shown. "
                    + "Record with one job and --iodepth=1."
            );
        }
        else if (inFlight is > 0 and < MinInFlight)
        {
            var percent = NumberText.Plain(100 * inFlight, 2);
            warnings.Add(
                $"Read as {quantity.Name}, the requests fill only {percent}% of the log's time. "
                    + "Check that it is such a log."
            );
        }
    }

    [GeneratedRegex(@"_(bw|lat|clat)(\.\d+)?\.log")]
    private static partial Regex UsableLogName();

    [GeneratedRegex(@"_(iops|slat)(\.\d+)?\.log")]
    private static partial Regex OtherLogName();

    private readonly record struct Request(double TimeMs, double Value, double Bytes, double OffsetBytes);

    /// <summary>What a log's values may measure, and the rate in MB/s that a request then has.</summary>
    private sealed record Quantity(string Name, Func<Request, double> Rate)
    {
        public double DurationMs(Request request) =>
            request.Value > 0 && request.Bytes > 0 ? request.Bytes / Rate(request) / 1e3 : 0;
    }
}
