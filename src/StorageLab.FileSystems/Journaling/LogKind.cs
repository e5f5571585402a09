namespace StorageLab.FileSystems.Journaling;

/// <summary>How a journal's writes are placed on the drive.</summary>
public enum LogKind
{
    /// <summary>Each block of the journal has a fixed place.</summary>
    Traditional,

    /// <summary>The host skips ahead to where it expects the head to be, by a <see cref="SkipTable"/>.</summary>
    Bark,

    /// <summary>The drive chooses the place of each write.</summary>
    RangeWrites,

    /// <summary>Nothing is written, and no time is taken.</summary>
    Null,
}
