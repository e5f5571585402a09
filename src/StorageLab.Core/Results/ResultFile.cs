using System.Text.Json.Serialization;

namespace StorageLab.Core.Results;

/// <summary>Output that is too large for a table. The JSON lists it; the content goes to a folder.</summary>
public sealed record ResultFile(string Name, string Description)
{
    /// <summary>Whether other experiments can read it.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool IsDataset { get; init; }

    /// <summary>Writes the content. It is null in a result that was read back from JSON.</summary>
    [JsonIgnore]
    public Action<Stream>? Write { get; init; }

    public void SaveIn(string folder)
    {
        var write = Write
            ?? throw new InvalidOperationException($"The content of {Name} is not part of a stored result.");
        Directory.CreateDirectory(folder);
        using var file = File.Create(Path.Combine(folder, Name));
        write(file);
        file.Flush(flushToDisk: true);
    }
}
