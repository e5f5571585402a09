namespace StorageLab.Runs.Model;

/// <summary>A run or a sweep, which records who submitted it.</summary>
public interface ISubmitted
{
    /// <summary>
    /// The name of the account that submitted or imported it, or null on a dashboard without sign-in.
    /// </summary>
    string? SubmittedBy { get; set; }
}
