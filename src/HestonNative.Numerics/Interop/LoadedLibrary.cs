using System.Diagnostics;
using System.Runtime.InteropServices;

namespace HestonNative.Numerics.Interop;

/// <summary>A native library found at run time. It stays loaded for the life of the process.</summary>
internal sealed class LoadedLibrary(string name, nint handle)
{
    public nint Handle => handle;

    /// <summary>The file that the loader mapped, or the name it was asked for where the system does not tell.</summary>
    public string Location
    {
        get
        {
            string stem = Path.GetFileName(name).Split('.')[0];
            using var process = Process.GetCurrentProcess();
            return Path.IsPathRooted(name)
                ? name
                : process
                    .Modules.Cast<ProcessModule>()
                    .FirstOrDefault(module => module.ModuleName.Contains(stem, StringComparison.OrdinalIgnoreCase))
                    ?.FileName
                    ?? name;
        }
    }

    /// <summary>The first of the names that loads, from the program's folder or the system's search path.</summary>
    public static LoadedLibrary? Find(params ReadOnlySpan<string> names)
    {
        foreach (string name in names)
        {
            if (NativeLibrary.TryLoad(name, typeof(LoadedLibrary).Assembly, null, out nint handle))
            {
                return new LoadedLibrary(name, handle);
            }
        }

        return null;
    }

    /// <summary>The address of an export, or 0.</summary>
    public nint Export(string symbol) => NativeLibrary.TryGetExport(handle, symbol, out nint address) ? address : 0;
}
