using HestonNative.Data;

namespace HestonNative.Cli.Tests;

/// <summary>A program with flags of its own gets from them what the commands do.</summary>
public class SettingsTests : CommandTest
{
    [Fact]
    public void Each_method_takes_its_commands_flags_and_passes_over_the_others()
    {
        var settings = new Settings([new("--tolerance", "1e-3"), new("seed", "7"), new("nx", "24"), new("rate", "3%")]);
        Assert.Equal(new Accuracy(1e-3), settings.ForPricing().Accuracy);
        Assert.Equal(7, settings.ForTraining().Seed);
        Assert.Equal((24, 0.03), (settings.ForStudy("digital").CellsX, settings.ForStudy("digital").Rate));

        Write("book.csv", "type,spot,strike,maturity,v0,kappa,theta,sigma,rho\nput,100,90,1,0.04,2,0.04,0.5,-0.7\n");
        Assert.Equal(0.03, settings.ReadBook(Path.Combine(Folder, "book.csv")).Requests[0].Market.Rate.ZeroRate(1), 1e-15);
    }
}
