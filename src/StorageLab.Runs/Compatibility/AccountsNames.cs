namespace StorageLab.Runs.Accounts;

public static partial class AccountServices
{
    [Obsolete($"Use {nameof(MaxFailures)}.")]
    public const int MostFailures = MaxFailures;
}

public sealed partial class Enrolment
{
    [Obsolete($"Use {nameof(MaxNameCharacters)}.")]
    public const int MostNameCharacters = MaxNameCharacters;
}
