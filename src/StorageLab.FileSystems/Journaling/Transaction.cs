namespace StorageLab.FileSystems.Journaling;

/// <summary>A block of the file system, by its address there, with its new content.</summary>
public readonly record struct LoggedBlock(long Home, ReadOnlyMemory<byte> Content);

/// <summary>Blocks that were committed to a <see cref="Journal"/> together.</summary>
public sealed record Transaction(long Sequence, IReadOnlyList<LoggedBlock> Blocks);
