using System.Diagnostics;

namespace HestonNative.Study;

/// <summary>
/// How far the process's resident memory rises from now on. A count of the arrays would miss the libraries' workspaces.
/// </summary>
internal sealed class MemoryWatch
{
    private readonly long _start,
        _earlierPeak;
    private long _most;

    public MemoryWatch()
    {
        // Memory that earlier work left free would otherwise be reused unseen.
        GC.Collect(2, GCCollectionMode.Aggressive, blocking: true, compacting: true);
        _start = Environment.WorkingSet;
        _earlierPeak = ProcessPeak();
    }

    /// <summary>The system knows the peak exactly if it is a new one. Otherwise it is the most that was seen.</summary>
    public long Rise
    {
        get
        {
            Look();
            long peak = ProcessPeak();
            return (peak > _earlierPeak ? peak : _most) - _start;
        }
    }

    /// <summary>To be called before garbage is collected.</summary>
    public void Look() => _most = Math.Max(_most, Environment.WorkingSet);

    private static long ProcessPeak()
    {
        using var process = Process.GetCurrentProcess();
        return process.PeakWorkingSet64;
    }
}
