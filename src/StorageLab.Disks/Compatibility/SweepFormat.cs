using StorageLab.Core.Text;

namespace StorageLab.Disks.Measuring;

[Obsolete($"Use {nameof(RateSweepFormat)}.")]
public abstract class SweepFormat
{
    public abstract string Id { get; }

    public static SweepFormat? Of(FileHead head) => RateSweepFormat.Of(head)?.UnderOldName;

    public abstract RateSweep Read(FileHead head, Action<double>? progress = null);
}

public abstract partial class RateSweepFormat
{
    /// <summary>Each format has one instance under its old name too, since callers may compare them.</summary>
    [Obsolete("It serves SweepFormat alone.")]
    internal SweepFormat UnderOldName => LazyInitializer.EnsureInitialized(ref field, () => new Forwarder(this));

    [Obsolete("It serves SweepFormat alone.")]
    private sealed class Forwarder(RateSweepFormat format) : SweepFormat
    {
        public override string Id => format.Id;

        public override RateSweep Read(FileHead head, Action<double>? progress = null) => format.Read(head, progress);
    }
}
