using Microsoft.JSInterop;

namespace StorageLab.App.Components.Common;

/// <summary>Copies the page's address, and says for a moment whether that worked.</summary>
public sealed partial class CopyLinkButton(IJSRuntime js)
{
    private const string IdleLabel = "Copy link";

    private static readonly TimeSpan FeedbackDuration = TimeSpan.FromSeconds(2.5);

    private string label = IdleLabel;

    private async Task CopyAsync()
    {
        var isCopied = await js.InvokeAsync<bool>("storageLab.copyLink");
        label = isCopied ? "Link copied" : "Copy it from the address bar";
        StateHasChanged();

        await Task.Delay(FeedbackDuration);
        label = IdleLabel;
    }
}
