using System.CommandLine;

namespace HestonNative.Cli;

internal static class Program
{
    private static int Main(string[] args) => new RootCommand("heston").Parse(args).Invoke();
}
