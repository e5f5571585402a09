namespace StorageLab.FileSystems.SteadyState;

/// <summary>How a <see cref="BlockLog"/> keeps different kinds of blocks in different segments.</summary>
public enum Placement
{
    /// <summary>Users and the cleaner append to the same segment.</summary>
    None,

    /// <summary>The cleaner appends to a segment of its own.</summary>
    CleanedApart,

    /// <summary>
    /// Each class of lifetime has its own pool of segments. The policy names a victim in each pool, and the victim that
    /// gains least from waiting is cleaned.
    /// </summary>
    ByLifetime,
}
