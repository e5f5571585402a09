namespace StorageLab.FileSystems.Lfs;

/// <summary>A stretch of the volume to read or write. Its address counts bytes from the volume's start.</summary>
internal readonly record struct ByteRange(long Address, int Bytes);
