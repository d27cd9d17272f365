using System.Runtime.InteropServices;
using System.Text.Json.Nodes;

namespace HestonNative.Abi;

/// <summary>The calls that look after libraries, switches and objects.</summary>
internal static class HouseCalls
{
    public static Reply Doctor(Call call) =>
        new(
            Text: new JsonArray([
                .. LibraryInfo
                    .Survey(call.Settings.Choice("backend", SparseBackend.Auto), call.Settings.Text("lapack") ?? "auto")
                    .Select(found => new JsonObject
                    {
                        ["job"] = found.Job,
                        ["library"] = found.Name,
                        ["status"] = found.Status,
                        ["version"] = found.Version,
                        ["path"] = found.Path,
                        ["to_install"] = found.Advice,
                    }),
            ])
        );

    public static Reply Switch(Call call) => new(Made: new CancellationTokenSource());

    public static Reply Stop(Call call)
    {
        (call.Subject<CancellationTokenSource>() ?? throw Call.Missing("subject")).Cancel();
        return default;
    }

    public static Reply Release(Call call)
    {
        if (call.SubjectHandle != 0)
        {
            GCHandle.FromIntPtr(call.SubjectHandle).Free();
        }

        return default;
    }
}
