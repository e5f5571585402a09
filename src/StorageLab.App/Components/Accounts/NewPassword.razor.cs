using StorageLab.App.Access;
using StorageLab.Core;

namespace StorageLab.App.Components.Accounts;

/// <summary>The two fields in which a new password is typed and repeated.</summary>
public sealed partial class NewPassword
{
    /// <summary>Reads the password from the posted form.</summary>
    /// <exception cref="InputException">The two fields differ.</exception>
    internal static string Read(HttpRequest request)
    {
        var password = request.Field("password");
        if (password != request.Field("again"))
        {
            throw new InputException("The two passwords differ.");
        }

        return password;
    }
}
