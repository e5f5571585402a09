using System.Globalization;
using StorageLab.Traces;

namespace StorageLab.Workloads.Streams;

/// <summary>The object that a request touches: a file, or the extent of a device in which it starts.</summary>
/// <param name="Device">An index into the report's devices.</param>
/// <param name="Place">A file's index or an extent's number; <see cref="TraceRecord.None"/> where the trace gives neither.</param>
public readonly record struct StreamKey(int Device, long Place)
{
    public static StreamKey Of(in TraceRecord record, bool byFile, long extentBytes) =>
        new(
            record.Device,
            byFile ? record.File
                : record.OffsetBytes == TraceRecord.None ? TraceRecord.None
                : record.OffsetBytes / extentBytes
        );

    public string NameIn(TraceReport report)
    {
        var name =
            Place == TraceRecord.None ? null
            : report.Fields.HasFlag(TraceFields.File) ? report.Files[(int)Place]
            : Place.ToString(CultureInfo.InvariantCulture);
        var device = report.Devices.Count > 1 || name is null ? report.DeviceName(Device) : "";
        return device.Length == 0 ? name ?? StreamSet.Everything
            : name is null ? device
            : $"{device}:{name}";
    }
}
