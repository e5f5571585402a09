using System.Buffers.Text;
using System.Collections.Concurrent;
using System.Security.Cryptography;
using System.Text;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.WebUtilities;
using Microsoft.Extensions.Logging;
using Microsoft.IdentityModel.JsonWebTokens;
using Microsoft.IdentityModel.Tokens;

namespace StorageLab.App.Tests.Harness;

/// <summary>The least of an OpenID Connect provider, on loopback. It vouches for <see cref="User"/> without asking, and checks the client's secret and PKCE.</summary>
internal sealed class OpenIdServer : IAsyncDisposable
{
    public const string ClientId = "lab";
    public const string ClientSecret = "the client's secret";

    private readonly RsaSecurityKey key = new(RSA.Create(2048)) { KeyId = "key" };
    private readonly ConcurrentDictionary<string, (string Nonce, string Challenge)> codes = new();
    private readonly WebApplication app;

    public OpenIdServer()
    {
        var builder = WebApplication.CreateSlimBuilder();
        builder.Logging.ClearProviders();
        app = builder.Build();
        app.Urls.Add("http://127.0.0.1:0");
        app.MapGet("/.well-known/openid-configuration", () => new
            {
                issuer = Url,
                authorization_endpoint = $"{Url}/authorize",
                token_endpoint = $"{Url}/token",
                userinfo_endpoint = $"{Url}/user",
                jwks_uri = $"{Url}/keys",
            });
        app.MapGet("/keys", () => key.Rsa.ExportParameters(false) is var it
                ? new
                {
                    keys = new[]
                    {
                        new
                        {
                            kty = "RSA",
                            kid = key.KeyId,
                            n = Base64Url.EncodeToString(it.Modulus),
                            e = Base64Url.EncodeToString(it.Exponent),
                        },
                    },
                }
                : null);
        app.MapGet("/user", () => new { sub = User.Subject, preferred_username = User.Name });
        app.MapGet("/authorize", (HttpRequest request) =>
        {
            var code = Guid.NewGuid().ToString();
            codes[code] = (request.Query["nonce"]!, request.Query["code_challenge"]!);
            return Results.Redirect(
                QueryHelpers.AddQueryString(
                    request.Query["redirect_uri"]!,
                    new Dictionary<string, string?> { ["code"] = code, ["state"] = request.Query["state"] }
                )
            );
        });
        app.MapPost("/token", (HttpRequest request) => request.Form["client_secret"] == ClientSecret
            && codes.TryRemove(request.Form["code"]!, out var asked)
            && asked.Challenge
                == Base64Url.EncodeToString(
                    SHA256.HashData(Encoding.ASCII.GetBytes($"{request.Form["code_verifier"]}"))
                )
                ? Results.Json(
                    new
                    {
                        token_type = "Bearer",
                        access_token = "unused",
                        id_token = IdToken(asked.Nonce),
                    }
                )
                : Results.BadRequest(new { error = "invalid_grant" }));
    }

    public string Url => app.Urls.Single();

    public (string Subject, string Name) User { get; set; }

    public string Audience { get; set; } = ClientId;

    public Task StartAsync() => app.StartAsync();

    public ValueTask DisposeAsync() => app.DisposeAsync();

    private string IdToken(string nonce) =>
        new JsonWebTokenHandler().CreateToken(
            new SecurityTokenDescriptor
            {
                Issuer = Url,
                Audience = Audience,
                Claims = new Dictionary<string, object> { ["sub"] = User.Subject, ["nonce"] = nonce },
                SigningCredentials = new(key, SecurityAlgorithms.RsaSha256),
            }
        );
}
