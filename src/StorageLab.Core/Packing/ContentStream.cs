using System.IO.Compression;
using SharpCompress.Compressors.BZip2;
using StorageLab.Core.Text;

namespace StorageLab.Core.Packing;

/// <summary>The content of a user's file, out of whatever compressors and archives its first bytes reveal.</summary>
public sealed partial class ContentStream : ForwardStream
{
    public const int MaxLayers = 4;

    /// <summary>Real traces shrink to a fifth or a thirtieth. The limit applies only past <see cref="FreeBytes"/>.</summary>
    public const int MaxExpansion = 500;

    public const long FreeBytes = 200_000_000;
    public const long MaxBytes = 2_000_000_000_000;

    private readonly InputFile file;
    private readonly long? mostBytes;
    private readonly Stream stored;
    private readonly Stack<Stream> streams = [];
    private readonly List<string> layers = [];
    private readonly List<string> warnings = [];
    private readonly PeekStream content;

    /// <exception cref="InputException">The packing is damaged, or of a kind that is not read.</exception>
    public ContentStream(InputFile file)
        : this(file, opensArchives: true) { }

    /// <summary>With a limit on the unpacked size in place of that on expansion.</summary>
    public ContentStream(InputFile file, long mostBytes)
        : this(file, opensArchives: true, mostBytes) { }

    /// <summary>Without <paramref name="opensArchives"/>, a zip or a tar is the content itself.</summary>
    public ContentStream(InputFile file, bool opensArchives, long? mostBytes = null)
    {
        this.file = file;
        this.mostBytes = mostBytes;
        streams.Push(stored = file.Open());
        try
        {
            content = new PeekStream(stored);
            while ((opensArchives || !(IsZip(content.Peek()) || IsTar(content.Peek()))) && Unwrap(content) is { } inner)
            {
                streams.Push(inner);
                content =
                    layers.Count <= MaxLayers
                        ? new PeekStream(new Metered(inner, this))
                        : throw Refusal($"is packed more than {MaxLayers} times over");
            }

            Start = content.Peek().ToArray();
        }
        catch (Exception cause)
        {
            Dispose();
            if (IsDamage(cause))
            {
                throw Damaged(cause);
            }

            throw;
        }
    }

    /// <summary>The first bytes of the content.</summary>
    public ReadOnlyMemory<byte> Start { get; }

    /// <summary>What it was packed in, the outermost first.</summary>
    public IReadOnlyList<string> Layers => layers;

    /// <summary>Complete once the end has been read.</summary>
    public IReadOnlyList<string> Warnings => warnings;

    /// <summary>The share of the stored bytes that has been read.</summary>
    public double Progress => stored.Length > 0 ? (double)stored.Position / stored.Length : 0;

    public InputException Refusal(string reason, Exception? cause = null) =>
        new($"{InputException.Quote(file.Name)} {reason}.", cause);

    internal static bool IsZip(ReadOnlySpan<byte> start) => start is [(byte)'P', (byte)'K', 3 or 5, 4 or 6, ..];

    internal static bool IsTar(ReadOnlySpan<byte> start) =>
        start.Length > 262 && start[257..].StartsWith("ustar"u8) && start[..257].Contains((byte)0);

    protected override int ReadSome(Span<byte> buffer)
    {
        try
        {
            return content.Read(buffer);
        }
        catch (Exception cause) when (IsDamage(cause))
        {
            throw Damaged(cause);
        }
    }

    protected override void Dispose(bool disposing)
    {
        while (disposing && streams.TryPop(out var stream))
        {
            stream.Dispose();
        }

        base.Dispose(disposing);
    }

    // The decompressors throw many types of exception at damaged input, index and arithmetic faults among them.
    private bool IsDamage(Exception cause) =>
        layers.Count > 0 && cause is not (InputException or OperationCanceledException);

    private InputException Damaged(Exception cause) =>
        Refusal(
            $"is packed with {string.Join(" and ", layers)}, and is damaged, cut short or packed in a way that is not read. Copy it again, or unpack it first",
            cause
        );

    private Stream? Unwrap(PeekStream outer) =>
        outer.Peek() switch
        {
            [0x1F, 0x8B, ..] => Layer("gzip", () => new GZipStream(outer, CompressionMode.Decompress)),
            [(byte)'B', (byte)'Z', (byte)'h', >= (byte)'1' and <= (byte)'9', ..] => Layer("bzip2", () =>
                BZip2Stream.Create(
                    outer,
                    SharpCompress.Compressors.CompressionMode.Decompress,
                    decompressConcatenated: true
                )
            ),
            [0xFD, (byte)'7', (byte)'z', (byte)'X', (byte)'Z', ..] => Layer("xz", () => new XzStreams(outer)),
            [0x28, 0xB5, 0x2F, 0xFD, ..] or [>= 0x50 and <= 0x5F, 0x2A, 0x4D, 0x18, ..] => Layer("zstd", () =>
                new ZstdSharp.DecompressionStream(outer)
            ),
            var start when IsZip(start) => layers.Count > 0
                ? throw Refusal("holds a zip archive, which can be read only as the outermost packing. Unpack it once")
                : Layer("zip", () => new ZipMember(stored, file)),
            var start when IsTar(start) => Layer("tar", () => new TarMember(outer, file, warnings.Add)),
            [(byte)'7', (byte)'z', 0xBC, 0xAF, ..]
            or [(byte)'R', (byte)'a', (byte)'r', (byte)'!', 0x1A, ..]
            or [0x04, 0x22, 0x4D, 0x18, ..] => throw Refusal(
                "is packed with 7-Zip, RAR or LZ4. Use gzip, bzip2, xz, zstd, zip or tar"
            ),
            _ => null,
        };

    private Stream Layer(string name, Func<Stream> open)
    {
        layers.Add(name);
        var stream = open();
        layers[^1] += ((stream as ZipMember)?.Name ?? (stream as TarMember)?.Name) is { } member
            ? $" member {InputException.Quote(member)}"
            : "";
        return stream;
    }

    // Each layer is metered, since an archive can hide a huge file that is only passed over.
    private sealed class Metered(Stream inner, ContentStream owner) : ForwardStream
    {
        protected override int ReadSome(Span<byte> buffer) =>
            Position > (owner.mostBytes ?? MaxBytes)
                ? throw owner.Refusal(
                    $"unpacks to more than the limit of {NumberText.Bytes(owner.mostBytes ?? MaxBytes)}"
                )
            : owner.mostBytes is null && Position > FreeBytes && Position / MaxExpansion > owner.stored.Position
                ? throw owner.Refusal(
                    $"unpacks to more than {MaxExpansion} times its size, which is the limit. If it is a real trace, unpack it first"
                )
            : inner.Read(buffer);
    }
}
