using System.Runtime.InteropServices;
using HestonNative.Data;

namespace HestonNative.Abi;

/// <summary>The calls that look after libraries, switches and objects.</summary>
internal static class HouseCalls
{
    public static Reply Doctor(Call call) =>
        new(Text: DoctorJob.Columns.ToJson(DoctorJob.From(call.Read(DoctorJob.Command)).Run()));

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
