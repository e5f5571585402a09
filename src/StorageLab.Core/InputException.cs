namespace StorageLab.Core;

/// <summary>
/// A fault in what the user supplied. Its message is shown as it stands, so it names the cause and the fix.
/// </summary>
public class InputException(string message, Exception? cause = null) : Exception(message, cause)
{
    /// <summary>
    /// Quotes a user's value for a message: shortened, and without control characters that a terminal would obey.
    /// </summary>
    public static string Quote(string value)
    {
        const int MaxCharacters = 200;
        var shown = string.Concat(value.Take(MaxCharacters).Select(c => char.IsControl(c) ? ' ' : c));
        return value.Length > MaxCharacters ? $"'{shown}…'" : $"'{shown}'";
    }
}
