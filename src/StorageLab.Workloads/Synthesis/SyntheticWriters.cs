using System.Globalization;
using System.Text;
using StorageLab.Core.Results;
using StorageLab.Traces;

namespace StorageLab.Workloads.Synthesis;

/// <summary>Writes generated requests in the formats that other tools read.</summary>
public static class SyntheticWriters
{
    /// <summary>Block formats need a size, so a request without one gets this.</summary>
    public const long DefaultSizeBytes = 4096;

    // A trace in MSR's format starts on 1 January 2000, given here in Windows ticks.
    private const long MsrStartTicks = 125_911_584_000_000_000;
    private const double TicksPerSecond = 1e7;
    private const double MicrosecondsPerSecond = 1e6;
    private const int BufferSize = 1 << 16;

    /// <summary>Writes a file-level trace as CSV, with times to the nanosecond.</summary>
    public static void Table(Stream stream, IEnumerable<SyntheticRequest> requests) =>
        Csv.Write(stream, ["time", "file", "op", "offset", "size"], requests.Select(ToTableRow));

    /// <summary>Writes a block trace in the format of MSR Cambridge.</summary>
    public static void Msr(Stream stream, IEnumerable<SyntheticRequest> requests)
    {
        using var writer = CreateWriter(stream);
        foreach (var request in requests)
        {
            writer.WriteLine(FormatMsrLine(request));
        }
    }

    /// <summary>
    /// Writes a fio log of version 3, on files named disk0.img and so on. The source's names are never used, so a
    /// replay cannot write to what they name.
    /// </summary>
    public static void Fio(Stream stream, IEnumerable<SyntheticRequest> requests, int disks)
    {
        using var writer = CreateWriter(stream);
        var timeUs = 0L;
        writer.WriteLine("fio version 3 iolog");
        WriteFioFileActions(writer, timeUs, disks, "add");
        WriteFioFileActions(writer, timeUs, disks, "open");
        foreach (var request in requests)
        {
            timeUs = (long)Math.Round(request.TimeSeconds * MicrosecondsPerSecond);
            writer.WriteLine(FormatFioLine(timeUs, request));
        }

        WriteFioFileActions(writer, timeUs, disks, "close");
    }

    /// <summary>Returns the name of the file that stands for a disk in the fio log.</summary>
    public static string FioFile(int disk) => string.Create(CultureInfo.InvariantCulture, $"disk{disk}.img");

    /// <summary>Returns the offset at which the request ends on its disk.</summary>
    public static long End(SyntheticRequest request) => DiskOffset(request) + DiskSize(request);

    private static object?[] ToTableRow(SyntheticRequest request)
    {
        var seconds = decimal.Round((decimal)request.TimeSeconds, decimals: 9);
        return [seconds, request.File.Name, OperationName(request), request.OffsetBytes, request.SizeBytes];
    }

    private static string FormatMsrLine(SyntheticRequest request)
    {
        var ticks = MsrStartTicks + (long)Math.Round(request.TimeSeconds * TicksPerSecond);
        var operation = request.Operation == Operation.Read ? "Read" : "Write";
        return string.Create(
            CultureInfo.InvariantCulture,
            $"{ticks},synthetic,{request.File.Disk},{operation},{DiskOffset(request)},{DiskSize(request)},0"
        );
    }

    private static string FormatFioLine(long timeUs, SyntheticRequest request) =>
        string.Create(
            CultureInfo.InvariantCulture,
            $"{timeUs} {FioFile(request.File.Disk)} {OperationName(request)} {DiskOffset(request)} {DiskSize(request)}"
        );

    private static void WriteFioFileActions(StreamWriter writer, long timeUs, int disks, string action)
    {
        foreach (var disk in Enumerable.Range(0, disks))
        {
            writer.WriteLine(string.Create(CultureInfo.InvariantCulture, $"{timeUs} {FioFile(disk)} {action}"));
        }
    }

    private static string OperationName(SyntheticRequest request) =>
        request.Operation == Operation.Read ? "read" : "write";

    private static long DiskOffset(SyntheticRequest request) => request.File.BaseBytes + request.OffsetBytes;

    private static long DiskSize(SyntheticRequest request) =>
        request.SizeBytes > 0 ? request.SizeBytes : DefaultSizeBytes;

    private static StreamWriter CreateWriter(Stream stream) =>
        new(stream, new UTF8Encoding(false), BufferSize, leaveOpen: true) { NewLine = "\n" };
}
