using System.IO.Compression;
using System.IO.Hashing;

namespace StorageLab.Core.Packing;

/// <summary>One file of a zip archive, checked against its CRC, which the framework does not do.</summary>
internal sealed class ZipMember : ForwardStream
{
    private readonly ZipArchiveEntry entry;
    private readonly Stream content;
    private readonly Crc32 crc = new();

    public ZipMember(Stream seekable, InputFile file)
    {
        var entries = new ZipArchive(seekable, ZipArchiveMode.Read, leaveOpen: true)
            .Entries.Where(it => it.Name.Length > 0)
            .ToList();
        if (entries.Exists(it => it.FullName is "[Content_Types].xml" or "META-INF/manifest.xml"))
        {
            throw new InputException(
                $"{InputException.Quote(file.Name)} is a spreadsheet workbook or another office document. Save the sheet as CSV."
            );
        }

        var choice = new MemberChoice(file);
        entry = entries.FindAll(it => choice.Wants(it.FullName)) switch
        {
            [] => throw choice.None(entries.ConvertAll(it => it.FullName)),
            [{ IsEncrypted: true }] => throw new InputException(
                $"{InputException.Quote(file.Name)} is encrypted. Unpack it first."
            ),
            [var only] => only,
            var several => throw choice.Several(several.Select(it => it.FullName)),
        };
        content = entry.Open();
    }

    public string Name => entry.FullName;

    protected override int ReadSome(Span<byte> buffer)
    {
        var read = content.Read(buffer);
        crc.Append(buffer[..read]);
        return read > 0 || crc.GetCurrentHashAsUInt32() == entry.Crc32
            ? read
            : throw new InvalidDataException("The checksum is wrong.");
    }

    protected override void Dispose(bool disposing)
    {
        if (disposing)
        {
            content.Dispose();
        }

        base.Dispose(disposing);
    }
}
