namespace StorageLab.DosFs;

/// <summary>The file type, permissions and ownership of a node.</summary>
/// <param name="Permissions">The twelve bits of chmod, with setuid, setgid and sticky.</param>
/// <param name="Owner">The user id.</param>
/// <param name="Group">The group id.</param>
public readonly record struct UnixAttributes(NodeKind Kind, int Permissions, uint Owner = 0, uint Group = 0)
{
    public const int AllPermissions = 0xFFF;
    public const int WriteBits = 0b010_010_010;

    private const int TypeMask = 0xF000;

    // The letters that ls shows and the type bits of st_mode are both listed in the order of NodeKind.
    private const string TypeLetters = "-dlcbps";
    private static readonly int[] TypeBits = [0x8000, 0x4000, 0xA000, 0x2000, 0x6000, 0x1000, 0xC000];

    /// <summary>The file type and the permissions in one number, as in st_mode.</summary>
    public int Mode => TypeBits[(int)Kind] | Permissions;

    /// <summary>Splits an st_mode. An unknown file type is taken for a regular file.</summary>
    public static UnixAttributes FromMode(int mode, uint owner, uint group)
    {
        var index = Array.IndexOf(TypeBits, mode & TypeMask);
        var kind = index < 0 ? NodeKind.File : (NodeKind)index;
        return new UnixAttributes(kind, mode & AllPermissions, owner, group);
    }

    /// <summary>Returns the mode as ls shows it, such as drwxr-xr-x.</summary>
    public string ToLetters()
    {
        var owner = FormatTriplet(shift: 6, ModeBits.SetUserId, 's');
        var group = FormatTriplet(shift: 3, ModeBits.SetGroupId, 's');
        var others = FormatTriplet(shift: 0, ModeBits.Sticky, 't');
        return $"{TypeLetters[(int)Kind]}{owner}{group}{others}";
    }

    // A special bit takes the place of the x, and is in upper case if there is no right to execute.
    private string FormatTriplet(int shift, int specialBit, char specialLetter)
    {
        var rights = Permissions >> shift;
        var read = (rights & 0b100) != 0 ? 'r' : '-';
        var write = (rights & 0b010) != 0 ? 'w' : '-';
        var mayExecute = (rights & 0b001) != 0;
        var execute = mayExecute ? 'x' : '-';
        if ((Permissions & specialBit) != 0)
        {
            execute = mayExecute ? specialLetter : char.ToUpperInvariant(specialLetter);
        }

        return $"{read}{write}{execute}";
    }
}
