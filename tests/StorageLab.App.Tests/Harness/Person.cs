using System.Net;
using System.Net.Http.Headers;
using System.Net.Http.Json;
using System.Text.RegularExpressions;

namespace StorageLab.App.Tests.Harness;

/// <summary>Someone who keeps cookies and fills in plain forms without a browser, and follows no redirect.</summary>
public sealed partial class Person : IDisposable
{
    public const string Password = "a password for tests";

    private readonly CookieContainer cookies = new();
    private readonly HttpClient http;

    public Person(string site)
    {
        Site = new Uri($"{site.TrimEnd('/')}/");
        var handler = new SocketsHttpHandler
        {
            UseProxy = false,
            AllowAutoRedirect = false,
            CookieContainer = cookies,
        };
        http = new HttpClient(handler);
    }

    /// <summary>The address to which links are relative.</summary>
    public Uri Site { get; }

    public IEnumerable<Cookie> Cookies => cookies.GetAllCookies();

    /// <summary>The headers that go with every request.</summary>
    public HttpRequestHeaders Headers => http.DefaultRequestHeaders;

    public void UseApiToken(string token) => Headers.Authorization = new("Bearer", token);

    public async Task<Response> SendAsync(
        string method,
        string link,
        HttpContent? content = null,
        params (string Name, string Value)[] headers
    )
    {
        using var request = new HttpRequestMessage(new HttpMethod(method), new Uri(Site, link)) { Content = content };
        foreach (var (name, value) in headers)
        {
            request.Headers.Add(name, value);
        }

        using var response = await http.SendAsync(request, Wait.Token);
        var location = response.Headers.Location is { } target ? new Uri(Site, target).AbsoluteUri : null;
        var body = await response.Content.ReadAsStringAsync(Wait.Token);
        return new Response(response.StatusCode, location, WebUtility.HtmlDecode(body));
    }

    public Task<Response> GetAsync(string link, params (string Name, string Value)[] headers) =>
        SendAsync("GET", link, content: null, headers);

    /// <summary>Asks again and again until the answer has this status, and returns that answer.</summary>
    public Task<Response> WaitForStatusAsync(string link, HttpStatusCode status) =>
        Wait.UntilAsync(() => GetAsync(link), response => response.Status == status);

    public Task<Response> PostJsonAsync(string link, object body, params (string Name, string Value)[] headers) =>
        SendAsync("POST", link, JsonContent.Create(body), headers);

    /// <summary>Opens a form, and posts these fields together with its hidden ones, as a browser would.</summary>
    public async Task<Response> PostFormAsync(string link, params (string Name, string Value)[] fields)
    {
        var form = await GetAsync(link);
        var hiddenFields = HiddenField()
            .Matches(form.Text)
            .Select(match => (match.Groups["name"].Value, match.Groups["value"].Value));
        var values = hiddenFields.Concat(fields).ToDictionary();
        return await SendAsync("POST", link, new FormUrlEncodedContent(values));
    }

    /// <summary>Makes an account through an invitation or the set-up link, which also signs in.</summary>
    public async Task JoinAsync(string link, string name)
    {
        var response = await PostFormAsync(link, ("name", name), ("password", Password), ("again", Password));
        Assert.True(response.Status == HttpStatusCode.Found, response.Text);
    }

    public Task<Response> SignInAsync(string name, string password = Password, string link = "sign-in") =>
        PostFormAsync(link, ("name", name), ("password", password));

    public async Task<bool> IsSignedInAsync()
    {
        var response = await GetAsync("api/runs");
        return response.Status == HttpStatusCode.OK;
    }

    public void Dispose() => http.Dispose();

    [GeneratedRegex("""<input type="hidden" name="(?<name>[^"]+)" value="(?<value>[^"]*)" """)]
    private static partial Regex HiddenField();
}
