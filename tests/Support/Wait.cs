using System.Runtime.CompilerServices;

namespace StorageLab.Testing;

/// <summary>Polls for something that another thread or process brings about.</summary>
internal static class Wait
{
    private static readonly TimeSpan PollInterval = TimeSpan.FromMilliseconds(25);

    /// <summary>The longest wait. It only guards against a hang: no test asserts how long anything takes.</summary>
    public static TimeSpan Patience { get; } = TimeSpan.FromSeconds(90);

    /// <summary>The token that is cancelled when the test run is.</summary>
    public static CancellationToken Token => TestContext.Current.CancellationToken;

    /// <summary>Reads a value again and again, and returns the first that passes <paramref name="isDone"/>.</summary>
    public static async Task<T> UntilAsync<T>(Func<Task<T>> read, Func<T, bool> isDone)
    {
        var deadline = DateTime.UtcNow + Patience;
        while (true)
        {
            var value = await read();
            if (isDone(value))
            {
                return value;
            }

            Assert.True(DateTime.UtcNow < deadline, $"Gave up waiting; the last value was {value}.");
            await Task.Delay(PollInterval, Token);
        }
    }

    /// <summary>Returns once the condition holds.</summary>
    public static async Task UntilTrueAsync(
        Func<bool> condition,
        [CallerArgumentExpression(nameof(condition))] string conditionText = ""
    )
    {
        var deadline = DateTime.UtcNow + Patience;
        while (!condition())
        {
            Assert.True(DateTime.UtcNow < deadline, $"Gave up waiting for {conditionText}.");
            await Task.Delay(PollInterval, Token);
        }
    }
}
