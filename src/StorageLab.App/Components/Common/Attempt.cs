using StorageLab.Core;
using StorageLab.Runs.Databases;

namespace StorageLab.App.Components.Common;

/// <summary>Keeps why a user's last action failed, so that the page can say so and hold on to what was typed.</summary>
internal sealed class Attempt
{
    public IReadOnlyList<string> Failures { get; private set; } = [];

    public void Clear() => Failures = [];

    /// <summary>Returns whether the action succeeded.</summary>
    public bool Try(Action action)
    {
        Clear();
        try
        {
            action();
        }
        catch (Exception exception) when (Explain(exception) is { } message)
        {
            Failures = [message];
        }

        return Failures.Count == 0;
    }

    public async Task TryAsync(Func<Task> action)
    {
        Clear();
        try
        {
            await action();
        }
        catch (Exception exception) when (Explain(exception) is { } message)
        {
            Failures = [message];
        }
    }

    /// <summary>Returns null for anything but bad input or a fault of the storage.</summary>
    private static string? Explain(Exception exception) =>
        exception is InputException ? exception.Message : StorageFault.Of(exception)?.Message;
}
