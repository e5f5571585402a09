using System.Net;
using System.Net.Sockets;

namespace StorageLab.Testing;

internal static class FreePort
{
    /// <summary>Returns a loopback port that is free at present, for a program that cannot pick its own.</summary>
    public static int Take()
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        return ((IPEndPoint)listener.LocalEndpoint).Port;
    }
}
