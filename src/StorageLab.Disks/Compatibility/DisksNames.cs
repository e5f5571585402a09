namespace StorageLab.Disks;

public sealed partial class Geometry
{
    [Obsolete($"Use {nameof(MaxCylinders)}.")]
    public const int MostCylinders = MaxCylinders;
}

public sealed partial record ZoneTable
{
    [Obsolete($"Use {nameof(MaxZones)}.")]
    public const int MostZones = MaxZones;
}
