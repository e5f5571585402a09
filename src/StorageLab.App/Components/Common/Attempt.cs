using StorageLab.Core;
using StorageLab.Runs.Databases;

namespace StorageLab.App.Components.Common;

/// <summary>Keeps why a user's last action failed, so that the page can say so and hold on to what was typed.</summary>
internal sealed class Attempt
{
    public IReadOnlyList<string> Failures { get; private set; } = [];

    public void Forget() => Failures = [];

    public bool Try(Action action)
    {
        try
        {
            Forget();
            action();
        }
        catch (Exception cause) when (Reason(cause) is { } reason)
        {
            Failures = [reason];
        }

        return Failures.Count == 0;
    }

    public async Task TryAsync(Func<Task> action)
    {
        try
        {
            Forget();
            await action();
        }
        catch (Exception cause) when (Reason(cause) is { } reason)
        {
            Failures = [reason];
        }
    }

    private static string? Reason(Exception cause) =>
        cause is InputException ? cause.Message : StorageFault.Of(cause)?.Message;
}
