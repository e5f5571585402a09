using System.Net;
using System.Text.RegularExpressions;

namespace StorageLab.App.Tests.Harness;

/// <summary>Someone with cookies who fills in plain forms, without a browser. Redirects are not followed.</summary>
public sealed partial class Person(string site, SocketsHttpHandler handler) : HttpClient(handler)
{
    public const string Password = "a password for tests";

    private readonly CookieContainer cookies = handler.CookieContainer;

    public Person(string site)
        : this(site, new SocketsHttpHandler { UseProxy = false, AllowAutoRedirect = false }) { }

    public IEnumerable<Cookie> Cookies => cookies.GetAllCookies();

    public Uri Site { get; } = new($"{site.TrimEnd('/')}/");

    public async Task<Answer> AskAsync(
        string method,
        string link,
        HttpContent? content = null,
        params (string Name, string Value)[] headers
    )
    {
        using var request = new HttpRequestMessage(new HttpMethod(method), new Uri(Site, link)) { Content = content };
        Array.ForEach(headers, header => request.Headers.Add(header.Name, header.Value));
        using var response = await SendAsync(request, Wait.Token);
        return new(
            response.StatusCode,
            response.Headers.Location is { } location ? new Uri(Site, location).AbsoluteUri : null,
            WebUtility.HtmlDecode(await response.Content.ReadAsStringAsync(Wait.Token))
        );
    }

    public Task<Answer> ReadAsync(string link) => AskAsync("GET", link);

    public async Task<Answer> PostFormAsync(string link, params (string Name, string Value)[] fields)
    {
        var hidden = Hidden()
            .Matches((await ReadAsync(link)).Text)
            .Select(field => (field.Groups[1].Value, field.Groups[2].Value));
        return await AskAsync("POST", link, new FormUrlEncodedContent(hidden.Concat(fields).ToDictionary()));
    }

    public async Task<Person> JoinAsync(string link, string name)
    {
        var answer = await PostFormAsync(link, ("name", name), ("password", Password), ("again", Password));
        Assert.True(answer.Status == HttpStatusCode.Found, answer.Text);
        return this;
    }

    public Task<Answer> SignInAsync(string name, string password = Password, string link = "sign-in") =>
        PostFormAsync(link, ("name", name), ("password", password));

    public async Task<bool> IsSignedInAsync() => (await ReadAsync("api/runs")).Status == HttpStatusCode.OK;

    [GeneratedRegex("""<input type="hidden" name="([^"]+)" value="([^"]*)" """)]
    private static partial Regex Hidden();
}

public sealed record Answer(HttpStatusCode Status, string? Location, string Text);
