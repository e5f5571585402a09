using StorageLab.Runs.Model;

namespace StorageLab.App;

/// <summary>Converts between a run's status and its spelling in links and in the API.</summary>
internal static class RunStatuses
{
    public static string Name(this RunStatus status) => status.ToString().ToLowerInvariant();

    /// <summary>Returns null if no status has exactly this name.</summary>
    public static RunStatus? Find(string? name)
    {
        foreach (var status in Enum.GetValues<RunStatus>())
        {
            if (status.Name() == name)
            {
                return status;
            }
        }

        return null;
    }
}
