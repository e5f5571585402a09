namespace StorageLab.Runs.Accounts;

/// <summary>
/// What a visitor may do. Each role may do all that those before it may. An account has one of the last three.
/// </summary>
public enum Role
{
    Nobody,

    /// <summary>A guest holds a share link, and reads what that link names.</summary>
    Guest,

    /// <summary>A viewer reads everything.</summary>
    Viewer,

    /// <summary>A member uploads, runs, edits and shares.</summary>
    Member,

    /// <summary>An administrator manages people.</summary>
    Administrator,
}
