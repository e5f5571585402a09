using StorageLab.Runs.Model;

namespace StorageLab.App;

/// <summary>A status as it is spelt in links and in the API.</summary>
internal static class RunStatuses
{
    public static string Name(this RunStatus status) => status.ToString().ToLowerInvariant();

    public static RunStatus? Find(string? name) =>
        Enum.GetValues<RunStatus>().Cast<RunStatus?>().FirstOrDefault(status => status?.Name() == name);
}
