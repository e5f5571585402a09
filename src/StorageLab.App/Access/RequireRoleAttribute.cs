using StorageLab.Runs.Accounts;

namespace StorageLab.App.Access;

/// <summary>
/// Sets the lowest role that may use a page or a route. Without it, reading takes a viewer and anything else a member.
/// A page or route that admits guests must read runs and sweeps through <see cref="VisibleRuns"/>.
/// </summary>
[AttributeUsage(AttributeTargets.Class)]
internal sealed class RequireRoleAttribute(Role role) : Attribute
{
    public const Role ToRead = Role.Viewer;
    public const Role ToWrite = Role.Member;

    public Role Role { get; } = role;
}

internal static class RequireRoleExtensions
{
    public static TBuilder RequireRole<TBuilder>(this TBuilder route, Role role)
        where TBuilder : IEndpointConventionBuilder => route.WithMetadata(new RequireRoleAttribute(role));
}
