using System.Diagnostics;

namespace StorageLab.App.Tests.Harness;

/// <summary>nginx on loopback, set up as the manual says.</summary>
internal sealed class Nginx : IDisposable
{
    private readonly TempFolder folder = new();
    private readonly int port = FreePort.Take();
    private Process? process;

    public string Site => $"http://127.0.0.1:{port}/lab/";

    public async Task StartAsync(Server behind)
    {
        var location = (await File.ReadAllTextAsync(Path.Combine(Prerequisites.Checkout, "docs", "deployment.md")))
            .Split("```nginx")[1]
            .Split("```")[0]
            .Replace("http://127.0.0.1:5080", behind.Url, StringComparison.Ordinal);
        var scratch = string.Concat(
            ((string[])["client_body", "proxy", "fastcgi", "uwsgi", "scgi"]).Select(kind =>
                $"{kind}_temp_path {kind}; "
            )
        );
        var settings = folder.Write(
            "nginx.conf",
            $"daemon off; master_process off; pid pid; events {{ }} http {{ access_log off; {scratch} server {{ listen 127.0.0.1:{port}; {location} }} }}"
        );
        process = Process.Start(
            Prerequisites.Program("nginx"),
            ["-p", folder.Root, "-c", settings, "-e", folder.PathOf("log")]
        );
        await Wait.UntilAsync(() => Task.FromResult(File.Exists(folder.PathOf("pid"))), isUp => isUp);
    }

    public void Dispose()
    {
        process?.Kill();
        process?.WaitForExit();
        process?.Dispose();
        folder.Dispose();
    }
}
