using System.Buffers;
using System.Text;

namespace StorageLab.DosFs.Fat;

/// <summary>How an entry without a long name is shown (Forin and Malan, section 3.2).</summary>
public enum NameTranslation
{
    /// <summary>As DOS and Windows show it: README.TXT.</summary>
    Dos,

    /// <summary>In lower case: readme.txt.</summary>
    Lower,

    /// <summary>As one string of eleven characters, with no dot put in.</summary>
    Raw,
}

/// <summary>The eleven bytes that every entry has for a name. They are read in code page 850, as mtools and dosfstools read them, and written in ASCII alone.</summary>
internal static class ShortName
{
    public const int Bytes = 11;
    public const byte LowerBase = 0x08;
    public const byte LowerExtension = 0x10;

    private const int BaseBytes = 8;

    // A first byte of 0xE5 would mark the entry as deleted.
    private const byte StandsForE5 = 0x05;

    private static readonly SearchValues<char> Allowed = SearchValues.Create(
        "ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789!#$%&'()-@^_`{}~"
    );
    private static readonly SearchValues<byte> Forbidden = SearchValues.Create([
        .. Enumerable.Range(0, 32).Select(code => (byte)code),
        0x7F,
        .. "*?<>|\"\\/:."u8,
    ]);

    public static bool IsAllowed(char character) => Allowed.Contains(character);

    /// <summary>Whether other tools take it.</summary>
    public static bool IsSound(ReadOnlySpan<byte> name) =>
        name[0] != ' ' && !name[(name[0] == StandsForE5 ? 1 : 0)..].ContainsAny(Forbidden);

    /// <summary>It ties a long name's slots to their entry.</summary>
    public static byte Checksum(ReadOnlySpan<byte> name)
    {
        byte sum = 0;
        foreach (var value in name)
        {
            sum = (byte)(byte.RotateRight(sum, 1) + value);
        }

        return sum;
    }

    /// <summary>The result is a safe name, whatever the bytes.</summary>
    public static string Decode(
        ReadOnlySpan<byte> name,
        byte caseFlags = 0,
        NameTranslation translation = NameTranslation.Dos
    )
    {
        Span<byte> clean = [.. name];
        clean[0] = clean[0] == StandsForE5 ? Slot.DeletedMark : clean[0];
        clean.ReplaceAny(Forbidden, (byte)'_');
        var text = Ascii.IsValid(clean)
            ? Encoding.ASCII.GetString(clean)
            : CodePagesEncodingProvider.Instance.GetEncoding(850)!.GetString(clean);
        string Half(Range range, byte flag) =>
            translation == NameTranslation.Lower || (caseFlags & flag) != 0
                ? text[range].TrimEnd(' ').ToLowerInvariant()
                : text[range].TrimEnd(' ');
        var shown =
            translation == NameTranslation.Raw ? text.TrimEnd(' ')
            : Half(BaseBytes.., LowerExtension) is { Length: > 0 } extension
                ? $"{Half(..BaseBytes, LowerBase)}.{extension}"
            : Half(..BaseBytes, LowerBase);
        return shown.Length > 0 ? shown : "_";
    }

    /// <summary>The bytes and case flags under which the entry shows just this name; null if it needs a long one.</summary>
    public static (byte[] Name, byte CaseFlags)? Exact(string name, NameTranslation translation)
    {
        var bytes =
            translation == NameTranslation.Raw
                ? (
                    name.Length <= Bytes && !name.AsSpan().ContainsAnyExcept(Allowed)
                        ? Encoding.ASCII.GetBytes(name.PadRight(Bytes))
                        : null
                )
                : Fitting(name);
        foreach (
            var flags in bytes is null
                ? []
                : (ReadOnlySpan<byte>)[0, LowerBase, LowerExtension, LowerBase | LowerExtension]
        )
        {
            if (Decode(bytes, flags, translation) == name)
            {
                return (bytes!, flags);
            }
        }

        return null;
    }

    /// <summary>The name in upper case, if that is a short name as it stands.</summary>
    public static byte[]? Fitting(string name)
    {
        var (stem, extension) = Split(name);
        return
            Ascii.IsValid(name)
            && stem.Length is > 0 and <= BaseBytes
            && extension.Length <= Bytes - BaseBytes
            && !$"{stem}{extension}".AsSpan().ContainsAnyExcept(Allowed)
            ? Join(stem, extension)
            : null;
    }

    /// <summary>What the aliases of a long name share: up to six characters of it, and three of its extension.</summary>
    public static (string Stem, string Extension) Basis(string name)
    {
        static string Clean(string part, int most) =>
            string.Concat(part.Where(c => c is not (' ' or '.')).Take(most).Select(c => IsAllowed(c) ? c : '_'));
        var (stem, extension) = Split(name.TrimStart('.', ' '));
        return (Clean(stem, BaseBytes - 2), Clean(extension, Bytes - BaseBytes));
    }

    public static byte[] Numbered((string Stem, string Extension) basis, int number) =>
        $"~{number}" is var tail
            ? Join(basis.Stem[..Math.Min(basis.Stem.Length, BaseBytes - tail.Length)] + tail, basis.Extension)
            : [];

    private static (string Stem, string Extension) Split(string name) =>
        name.LastIndexOf('.') is >= 0 and var dot
            ? (name[..dot].ToUpperInvariant(), name[(dot + 1)..].ToUpperInvariant())
            : (name.ToUpperInvariant(), "");

    private static byte[] Join(string stem, string extension) =>
        Encoding.ASCII.GetBytes(stem.PadRight(BaseBytes) + extension.PadRight(Bytes - BaseBytes));
}
