namespace StorageLab.App.Components.Common;

/// <summary>Builds the options of a <see cref="Picker"/>.</summary>
internal static class PickerOptions
{
    /// <summary>Each value serves as its own text.</summary>
    public static IEnumerable<(string Value, string Text)> FromValues(IEnumerable<string> values) =>
        values.Select(value => (value, value));
}
