using System.Diagnostics;

namespace StorageLab.App.Tests.Harness;

/// <summary>nginx on loopback, as a proxy with the settings that docs/deployment.md gives.</summary>
internal sealed class Nginx : IDisposable
{
    private const string ServerUrlInManual = "http://127.0.0.1:5080";

    private readonly TempFolder folder = new();
    private readonly int port = FreePort.Take();
    private Process? process;

    public string Site => $"http://127.0.0.1:{port}/lab/";

    public async Task StartAsync(Server upstream)
    {
        var location = await ReadLocationFromManualAsync();
        location = location.Replace(ServerUrlInManual, upstream.Url, StringComparison.Ordinal);
        var settings = folder.Write("nginx.conf", FormatSettings(location));

        var nginx = Prerequisites.Program("nginx");
        process = Process.Start(nginx, ["-p", folder.Root, "-c", settings, "-e", folder.PathOf("log")]);
        await Wait.UntilTrueAsync(() => File.Exists(folder.PathOf("pid")));
    }

    public void Dispose()
    {
        process?.Kill();
        process?.WaitForExit();
        process?.Dispose();
        folder.Dispose();
    }

    private static async Task<string> ReadLocationFromManualAsync()
    {
        var manual = await File.ReadAllTextAsync(Path.Combine(Prerequisites.Checkout, "docs", "deployment.md"));
        var fromCodeBlock = manual.Split("```nginx")[1];
        return fromCodeBlock.Split("```")[0];
    }

    // The paths are relative, so that nginx writes only into the temporary folder.
    private string FormatSettings(string location) =>
        $$"""
            daemon off;
            master_process off;
            pid pid;
            events { }
            http {
                access_log off;
                client_body_temp_path client_body;
                proxy_temp_path proxy;
                fastcgi_temp_path fastcgi;
                uwsgi_temp_path uwsgi;
                scgi_temp_path scgi;
                server {
                    listen 127.0.0.1:{{port}};
                    {{location}}
                }
            }
            """;
}
