using System.Text.Json;
using System.Text.Json.Serialization;
using StorageLab.Core.Packing;
using StorageLab.Core.Results;

namespace StorageLab.Core.Text;

/// <summary>StorageLab's own JSON files. Each names its format and version, and reads the same after an editor has saved it in any encoding, with comments or trailing commas.</summary>
public static class JsonInput
{
    private const int MaxBytes = 1_000_000_000;

    /// <summary>A key that is misspelt, missing or given twice is an error.</summary>
    public static JsonSerializerOptions Options { get; } =
        new(Result.JsonOptions)
        {
            DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
            RespectNullableAnnotations = true,
            RespectRequiredConstructorParameters = true,
            AllowOutOfOrderMetadataProperties = true,
            AllowDuplicateProperties = false,
            AllowTrailingCommas = true,
            ReadCommentHandling = JsonCommentHandling.Skip,
            UnmappedMemberHandling = JsonUnmappedMemberHandling.Disallow,
        };

    /// <summary>Whether the file names this format near its start.</summary>
    public static bool Names(InputFile file, string format)
    {
        using var content = new ContentStream(file);
        return LineReader
            .Decode([.. content.Start.ToArray().Where(value => value != 0)])
            .Contains($"\"{format}\"", StringComparison.Ordinal);
    }

    /// <exception cref="InputException">The file is of another format or version, or is damaged.</exception>
    public static T Read<T>(InputFile file, string format, int version, string what)
    {
        using var content = new ContentStream(file);
        var encoding = TextEncodings.Of(content);
        using var bytes = new MemoryStream();
        using (
            var text = System.Text.Encoding.CreateTranscodingStream(
                content,
                encoding,
                System.Text.Encoding.UTF8,
                leaveOpen: true
            )
        )
        {
            var buffer = new byte[1 << 16];
            for (int read; (read = text.Read(buffer)) > 0; )
            {
                bytes.Write(
                    buffer,
                    0,
                    bytes.Length < MaxBytes ? read : throw content.Refusal($"is larger than the limit for {what}, 1 GB")
                );
            }
        }

        TPart? Parse<TPart>()
        {
            bytes.Position = 0;
            return JsonSerializer.Deserialize<TPart>(bytes, Options);
        }

        try
        {
            var stamp = Parse<Stamp>();
            return stamp?.Format != format
                    ? throw content.Refusal($"is not {what}: its \"format\" must be \"{format}\"")
                : stamp.Version != version
                    ? throw content.Refusal(
                        $"is {what} of version {stamp.Version}, and this StorageLab reads version {version}"
                    )
                : Parse<T>()!;
        }
        catch (Exception cause) when (cause is JsonException or NotSupportedException)
        {
            var place = cause is JsonException { Path: { } path, LineNumber: { } line }
                ? $" at {InputException.Quote(path)} on line {line + 1}"
                : "";
            throw content.Refusal(
                $"is not {what}, or has a fault{place}: {cause.Message.Split(" Path: ")[0].TrimEnd('.')}",
                cause
            );
        }
    }

    [JsonUnmappedMemberHandling(JsonUnmappedMemberHandling.Skip)]
    private sealed record Stamp(string? Format = null, int Version = 0);
}
