namespace StorageLab.DosFs.Devices;

public sealed partial class FileDevice
{
    [Obsolete($"Use {nameof(MaxUnpackedBytes)}.")]
    public const long MostUnpackedBytes = MaxUnpackedBytes;
}
