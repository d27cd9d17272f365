using System.Reflection;

namespace HestonNative.Tests.Contracts;

public class RecordTests
{
    /// <summary>A record prints its public properties, so one that computes another of its own kind overflows the stack.</summary>
    [Fact]
    public void No_record_prints_itself_without_end() =>
        Assert.Empty(
            from type in typeof(HestonPricer).Assembly.GetTypes()
            where type.GetMethod("PrintMembers", BindingFlags.NonPublic | BindingFlags.Instance) is not null
            from property in type.GetProperties(BindingFlags.Public | BindingFlags.Instance)
            where property.PropertyType == type && !property.CanWrite
            select $"{type.Name}.{property.Name}"
        );
}
