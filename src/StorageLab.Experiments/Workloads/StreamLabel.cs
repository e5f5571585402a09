using StorageLab.Core;
using StorageLab.Core.Text;
using StorageLab.Traces;
using StorageLab.Workloads.Streams;

namespace StorageLab.Experiments.Workloads;

/// <summary>A stream's name, with what is needed to tell whether it is a file, an extent or a device.</summary>
internal sealed record StreamLabel(string Name, TraceFields Fields, long ExtentBytes)
{
    /// <summary>Names the stream for use in a sentence, as in "the file 'notes.db'".</summary>
    public string Describe()
    {
        if (Name == StreamSet.Everything)
        {
            return "the whole trace";
        }

        var quoted = InputException.Quote(Name);
        if (Fields.HasFlag(TraceFields.File))
        {
            return $"the file {quoted}";
        }

        if (Fields.HasFlag(TraceFields.Offset))
        {
            var extentKib = ExtentBytes / StreamInput.BytesPerKib;
            return $"the {NumberText.Plain(extentKib)} KiB extent {quoted}";
        }

        return $"the device {quoted}";
    }
}
