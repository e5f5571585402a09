namespace StorageLab.Runs.Model;

public interface ISubmitted
{
    /// <summary>The name of the account that submitted or imported it; null on a dashboard without sign-in.</summary>
    string? SubmittedBy { get; set; }
}
