using StorageLab.Core;

namespace StorageLab.Tests.Runs;

internal static class InputAssert
{
    /// <summary>Asserts that the action is refused as bad input, with a message that contains the cause.</summary>
    public static void Refuses(string cause, Action action)
    {
        var fault = Assert.Throws<InputException>(action);
        Assert.Contains(cause, fault.Message, StringComparison.Ordinal);
    }

    /// <inheritdoc cref="Refuses"/>
    public static async Task RefusesAsync(string cause, Func<Task> action)
    {
        var fault = await Assert.ThrowsAsync<InputException>(action);
        Assert.Contains(cause, fault.Message, StringComparison.Ordinal);
    }
}
