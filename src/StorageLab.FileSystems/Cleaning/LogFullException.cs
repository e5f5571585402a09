using StorageLab.Core;

namespace StorageLab.FileSystems.Cleaning;

/// <summary>Thrown when a log holds so much live data that cleaning cannot make room for a write.</summary>
/// <param name="remedy">What the user can do besides lowering the utilization. It ends the message.</param>
public sealed class LogFullException(string remedy = "use larger segments, of which a summary takes less")
    : InputException(
        "The file system is full: its live data leaves no room for the open segments and the cleaner's work. "
            + $"Lower the utilization, or {remedy}."
    );
