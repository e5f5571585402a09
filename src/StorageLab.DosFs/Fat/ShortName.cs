using System.Buffers;
using System.Text;

namespace StorageLab.DosFs.Fat;

/// <summary>
/// The eleven bytes that every entry has for a name: eight for the stem and three for the extension. They are read in
/// code page 850, as mtools and dosfstools read them, and written in ASCII alone.
/// </summary>
internal static class ShortName
{
    public const int Bytes = StemBytes + ExtensionBytes;

    private const int StemBytes = 8;
    private const int ExtensionBytes = 3;
    private const int CodePage = 850;

    // An entry's case flags mark its stem and its extension as lower case separately.
    private const byte LowerStem = 0x08;
    private const byte LowerExtension = 0x10;

    // A first byte of 0xE5 would mark the entry as deleted, so this value is stored in its place.
    private const byte EscapedE5 = 0x05;

    private static readonly SearchValues<char> Allowed = SearchValues.Create(
        "ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789!#$%&'()-@^_`{}~"
    );
    private static readonly SearchValues<byte> Forbidden = SearchValues.Create([
        .. Enumerable.Range(0, 32).Select(code => (byte)code),
        0x7F,
        .. "*?<>|\"\\/:."u8,
    ]);

    private static ReadOnlySpan<byte> AllCaseFlags => [0, LowerStem, LowerExtension, LowerStem | LowerExtension];

    /// <summary>Whether a character may be written in a new short name.</summary>
    public static bool IsAllowed(char character) => Allowed.Contains(character);

    /// <summary>Whether other tools accept a stored short name.</summary>
    public static bool IsSound(ReadOnlySpan<byte> name)
    {
        var characters = name[0] == EscapedE5 ? name[1..] : name;
        return name[0] != ' ' && !characters.ContainsAny(Forbidden);
    }

    /// <summary>Computes the checksum that ties the slots of a long name to their entry.</summary>
    public static byte Checksum(ReadOnlySpan<byte> name)
    {
        byte sum = 0;
        foreach (var value in name)
        {
            sum = (byte)(byte.RotateRight(sum, 1) + value);
        }

        return sum;
    }

    /// <summary>Returns the name as it is shown. Whatever the bytes are, the result is safe in a path.</summary>
    public static string Decode(
        ReadOnlySpan<byte> name,
        byte caseFlags = 0,
        NameTranslation translation = NameTranslation.Dos
    )
    {
        var text = DecodeCharacters(name);
        var shown = translation switch
        {
            NameTranslation.Raw => text.TrimEnd(' '),
            NameTranslation.Lower => FormatWithDot(text, LowerStem | LowerExtension),
            _ => FormatWithDot(text, caseFlags),
        };
        return shown.Length > 0 ? shown : "_";
    }

    /// <summary>
    /// Finds the bytes and case flags with which an entry shows exactly this name. Returns null if there are none, so
    /// that the entry needs a long name.
    /// </summary>
    public static (byte[] Name, byte CaseFlags)? EncodeExactly(string name, NameTranslation translation)
    {
        var bytes = translation == NameTranslation.Raw ? EncodeRaw(name) : EncodeInUpperCase(name);
        if (bytes is null)
        {
            return null;
        }

        foreach (var caseFlags in AllCaseFlags)
        {
            if (Decode(bytes, caseFlags, translation) == name)
            {
                return (bytes, caseFlags);
            }
        }

        return null;
    }

    /// <summary>Encodes the name in upper case. Returns null if that is not enough to make it a short name.</summary>
    public static byte[]? EncodeInUpperCase(string name)
    {
        var (stem, extension) = SplitInUpperCase(name);
        var fits = stem.Length is > 0 and <= StemBytes && extension.Length <= ExtensionBytes;
        var isValid = fits && Ascii.IsValid(name) && AreAllowed(stem) && AreAllowed(extension);
        return isValid ? Join(stem, extension) : null;
    }

    /// <summary>
    /// Returns what all numbered aliases of a long name share: up to six characters of its stem, and three of its
    /// extension.
    /// </summary>
    public static AliasBasis GetAliasBasis(string name)
    {
        var (stem, extension) = SplitInUpperCase(name.TrimStart('.', ' '));
        return new AliasBasis(Abbreviate(stem, StemBytes - "~1".Length), Abbreviate(extension, ExtensionBytes));
    }

    /// <summary>Encodes a numbered alias, such as LONGNA~1.TXT.</summary>
    public static byte[] EncodeAlias(AliasBasis basis, int number)
    {
        var tail = $"~{number}";
        var stemLength = Math.Min(basis.Stem.Length, StemBytes - tail.Length);
        return Join(basis.Stem[..stemLength] + tail, basis.Extension);
    }

    private static string DecodeCharacters(ReadOnlySpan<byte> name)
    {
        Span<byte> clean = [.. name];
        if (clean[0] == EscapedE5)
        {
            clean[0] = Slot.DeletedMark;
        }

        clean.ReplaceAny(Forbidden, (byte)'_');
        var encoding = Ascii.IsValid(clean) ? Encoding.ASCII : CodePagesEncodingProvider.Instance.GetEncoding(CodePage);
        return encoding!.GetString(clean);
    }

    private static string FormatWithDot(string text, byte caseFlags)
    {
        var stem = text[..StemBytes].TrimEnd(' ');
        if ((caseFlags & LowerStem) != 0)
        {
            stem = stem.ToLowerInvariant();
        }

        var extension = text[StemBytes..].TrimEnd(' ');
        if ((caseFlags & LowerExtension) != 0)
        {
            extension = extension.ToLowerInvariant();
        }

        return extension.Length > 0 ? $"{stem}.{extension}" : stem;
    }

    private static byte[]? EncodeRaw(string name) =>
        name.Length <= Bytes && AreAllowed(name) ? Encoding.ASCII.GetBytes(name.PadRight(Bytes)) : null;

    private static bool AreAllowed(string characters) => !characters.AsSpan().ContainsAnyExcept(Allowed);

    private static string Abbreviate(string part, int maxLength)
    {
        var kept = part.Where(c => c is not (' ' or '.')).Take(maxLength);
        return string.Concat(kept.Select(c => IsAllowed(c) ? c : '_'));
    }

    private static (string Stem, string Extension) SplitInUpperCase(string name)
    {
        var dot = name.LastIndexOf('.');
        if (dot < 0)
        {
            return (name.ToUpperInvariant(), "");
        }

        return (name[..dot].ToUpperInvariant(), name[(dot + 1)..].ToUpperInvariant());
    }

    private static byte[] Join(string stem, string extension) =>
        Encoding.ASCII.GetBytes(stem.PadRight(StemBytes) + extension.PadRight(ExtensionBytes));

    internal readonly record struct AliasBasis(string Stem, string Extension);
}
