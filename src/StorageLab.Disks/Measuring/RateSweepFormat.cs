using StorageLab.Core;
using StorageLab.Core.Text;

namespace StorageLab.Disks.Measuring;

/// <summary>
/// A kind of file that holds a <see cref="RateSweep"/>. Every subclass is found by reflection, so none needs to be
/// registered.
/// </summary>
public abstract partial class RateSweepFormat
{
    private static readonly RateSweepFormat[] All =
    [
        .. Discovery
            .Instances<RateSweepFormat>(typeof(RateSweepFormat).Assembly)
            .OrderBy(format => format.Id, StringComparer.Ordinal),
    ];

    public abstract string Id { get; }

    /// <summary>Returns the file's format, or null if the file is not a rate sweep.</summary>
    public static RateSweepFormat? Of(FileHead head) => All.FirstOrDefault(format => format.Recognizes(head));

    /// <exception cref="InputException">A line is wrong, or there are too few measurements.</exception>
    public abstract RateSweep Read(FileHead head, Action<double>? progress = null);

    private protected abstract bool Recognizes(FileHead head);
}
