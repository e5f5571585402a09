namespace StorageLab.FileSystems.Host;

/// <summary>The time of a host that does one thing at a time. Only computing and waiting for a disk move it.</summary>
public sealed class HostClock
{
    public double NowMs { get; set; }
}
