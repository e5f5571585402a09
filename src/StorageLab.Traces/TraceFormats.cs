using StorageLab.Core;
using StorageLab.Traces.Reading;

namespace StorageLab.Traces;

public sealed record TraceFormatInfo(string Id, string Title);

/// <summary>The formats that StorageLab reads, and the choice among them.</summary>
public static class TraceFormats
{
    private static readonly ITraceFormat[] Known =
    [
        .. Discovery
            .Instances<ITraceFormat>(typeof(TraceFormats).Assembly)
            .OrderBy(format => format.Evidence)
            .ThenBy(format => format.Info.Id, StringComparer.Ordinal),
    ];

    public static IReadOnlyList<TraceFormatInfo> All { get; } = [.. Known.Select(format => format.Info)];

    internal static (TraceFormatInfo Format, RecordSource Source) Open(ReadContext context)
    {
        var forced = context.Options.Format ?? (context.Options.Columns is null ? null : Formats.TableFormat.Id);
        var candidates = Known.Where(format => forced is null || format.Info.Id == forced).ToList();
        foreach (var format in candidates)
        {
            if (format.TryOpen(context) is { } source)
            {
                return (format.Info, source);
            }
        }

        var first = context.Head.Lines[0];
        var start = $"Line {first.Number} reads {InputException.Quote(first.Text)}.";
        throw new InputException(
            forced is not null
                ? $"{context.FileName} is not in the format '{forced}'. {start}"
                : $"{context.FileName} is in no trace format that StorageLab knows. {start} If it is a table, give it a header with a time "
                    + "column, or name its columns with the parameter columns, such as time_ms,op,offset,size."
        );
    }
}
