using Microsoft.AspNetCore.Antiforgery;
using Microsoft.AspNetCore.Components.Server.Circuits;
using Microsoft.AspNetCore.HttpOverrides;
using Microsoft.AspNetCore.Identity;
using StorageLab.Runs;
using StorageLab.Runs.Accounts;

namespace StorageLab.App.Access;

internal static class AccessSetup
{
    public static void AddAccess(this IServiceCollection services, AccessOptions options, DataFolder folder)
    {
        services
            .AddSingleton(options)
            .AddSingleton<Visitors>()
            .AddScoped<CurrentUser>()
            .AddScoped<VisibleRuns>()
            .AddScoped<Sharing>()
            .AddScoped<CircuitHandler, CircuitGuard>();
        services.AddAccounts().AddSignInManager();
        services.AddRateLimiter(limits => RateLimits.Configure(limits, options.RequestsPerSecond));

        var authentication = services.AddAuthentication(IdentityConstants.ApplicationScheme);
        authentication.AddIdentityCookies();
        if (options.Provider is { } provider)
        {
            authentication.AddOpenIdConnect(openId => SingleSignOn.Configure(openId, provider));
        }

        // Browsers share cookies among the ports of a host, so each installation names its own.
        var installation = Credential.HashOf(options.PublicUrl?.AbsoluteUri ?? folder.Root)[..8];
        services.ConfigureApplicationCookie(session => session.Cookie.Name = $"storagelab-{installation}");
        services.AddAntiforgery(forms =>
            (forms.Cookie.Name, forms.Cookie.SecurePolicy) = (
                $"storagelab-form-{installation}",
                CookieSecurePolicy.SameAsRequest
            )
        );
    }

    /// <summary>Works out the address that the browser used, and refuses other sites. It comes before routing.</summary>
    public static void UseSiteAddress(this WebApplication app, AccessOptions options)
    {
        if (options.NeedsSignIn)
        {
            var forwarded = new ForwardedHeadersOptions { ForwardedHeaders = ForwardedHeaders.All };
            options.Proxies.ToList().ForEach(forwarded.KnownIPNetworks.Add);
            app.UseForwardedHeaders(forwarded);
        }

        app.Use(SiteAddress.ReadAsync).UseMiddleware<SameSiteGuard>();
    }

    /// <summary>Finds the visitor and holds them to their role and rate. It comes after routing.</summary>
    public static void UseAccess(this WebApplication app)
    {
        app.UseAuthentication()
            .Use(app.Services.GetRequiredService<Visitors>().IdentifyAsync)
            .UseRateLimiter()
            .UseMiddleware<AccessGate>();
        app.UseAntiforgery()
            .Use(
                (context, next) =>
                    context.Features.Get<IAntiforgeryValidationFeature>() is { IsValid: false }
                        ? context.RefuseAsync(
                            StatusCodes.Status400BadRequest,
                            "This form is out of date",
                            "You may have signed in or out since it was opened, or your browser keeps no cookies. Open it again."
                        )
                        : next(context)
            );
        app.MapGet(Links.SingleSignOn(), SingleSignOn.StartAsync).RequireRole(Role.Nobody).ExcludeFromDescription();
        app.MapPost(Links.SignOut, SignOutAsync).RequireRole(Role.Viewer).ExcludeFromDescription();
    }

    private static async Task<IResult> SignOutAsync(
        HttpRequest request,
        CurrentUser currentUser,
        People people,
        SignInManager<Account> sessions
    )
    {
        if (currentUser.Visitor.Account is { } account)
        {
            people.SignOut(account.Id);
        }

        await sessions.SignOutAsync();
        return TypedResults.Redirect(request.Within(Links.SignIn()));
    }
}
