using Microsoft.AspNetCore.Components;
using Microsoft.JSInterop;
using StorageLab.Traces;

namespace StorageLab.App.Components.Forms;

/// <param name="Id">The dataset's.</param>
/// <param name="IsNew">False if the same content was there already.</param>
/// <param name="IsAlone">False if other files were chosen with it.</param>
public sealed record Upload(string Id, bool IsNew, bool IsAlone);

/// <summary>The browser posts the file to the HTTP API, which is far faster than the page's connection, and reports here how it goes.</summary>
public sealed partial class Uploader(IJSRuntime js) : IDisposable
{
    private readonly List<string> failures = [];
    private DotNetObjectReference<Uploader>? self;
    private ElementReference element;
    private bool isReady;
    private string? name;
    private double sent;
    private double total;

    /// <summary>A button alone, for a form.</summary>
    [Parameter]
    public bool Compact { get; set; }

    [Parameter]
    public EventCallback<Upload> OnUploaded { get; set; }

    private static string Formats =>
        $"{string.Join(", ", TraceFormats.All.SkipLast(1).Select(format => format.Title))} or {TraceFormats.All[^1].Title}";

    [JSInvokable]
    public void Started() => failures.Clear();

    [JSInvokable]
    public void Progressed(string fileName, double sentBytes, double totalBytes)
    {
        name = fileName;
        sent = sentBytes;
        total = totalBytes;
        StateHasChanged();
    }

    /// <summary>With neither an upload nor a failure, the user cancelled.</summary>
    [JSInvokable]
    public Task EndedAsync(Upload? upload, string? failure)
    {
        failures.AddRange(failure is null ? [] : [$"{name} was not uploaded. {failure}"]);
        name = null;
        StateHasChanged();
        return upload is null ? Task.CompletedTask : OnUploaded.InvokeAsync(upload);
    }

    public void Dispose() => self?.Dispose();

    protected override async Task OnAfterRenderAsync(bool firstRender)
    {
        if (firstRender)
        {
            self = DotNetObjectReference.Create(this);
            await js.InvokeVoidAsync("storageLab.attachUploader", element, self);
            isReady = true;
            StateHasChanged();
        }
    }
}
