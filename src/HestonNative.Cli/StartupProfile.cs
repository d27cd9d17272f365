using System.Runtime;
using System.Runtime.CompilerServices;

namespace HestonNative.Cli;

/// <summary>
/// Most of a short run is spent compiling generic and vector code that cannot be precompiled. So each command leaves a list of those
/// methods beside the program, and its next run compiles them ahead on another core.
/// </summary>
internal static class StartupProfile
{
    /// <summary>The runtime would write its list in place, where a run at the same time could read half of it. So each run has a copy.</summary>
    public static void Start(string? command)
    {
        if (!RuntimeFeature.IsDynamicCodeCompiled || command is not ("price" or "calibrate" or "risk"))
        {
            return;
        }

        string shared = Path.Combine(AppContext.BaseDirectory, $"{command}.jitprofile"),
            own = $"{shared}.{Random.Shared.NextInt64()}";
        IfAllowed(() =>
        {
            File.WriteAllBytes(own, File.Exists(shared) ? File.ReadAllBytes(shared) : []);
            ProfileOptimization.SetProfileRoot(AppContext.BaseDirectory);
            ProfileOptimization.StartProfile(Path.GetFileName(own));
            AppDomain.CurrentDomain.ProcessExit += (_, _) =>
                IfAllowed(() =>
                {
                    ProfileOptimization.StartProfile(null);
                    File.Move(own, shared, overwrite: true);
                });
        });
        IfAllowed(() => File.Delete(own));
    }

    private static void IfAllowed(Action useFiles)
    {
        try
        {
            useFiles();
        }
        catch (Exception refused) when (refused is IOException or UnauthorizedAccessException or ArgumentOutOfRangeException)
        {
            // A program in a read-only folder, or under a limit on the size of files, only starts more slowly.
        }
    }
}
