using HestonNative.Models;

namespace HestonNative.Tests;

public class ParameterTests
{
    private static readonly HestonModel Model = Support.Typical with
    {
        LaterPieces = [new(0.25, 3, 0.04, 0.8, -0.4)],
        Jumps = new(0.4, -0.2, 0.15),
    };

    [Fact]
    public void Setting_a_slot_changes_that_slot_alone()
    {
        var layout = ParameterLayout.Of(Model);
        foreach (Slot set in layout.Slots)
        {
            HestonModel changed = set.Parameter.Set(Model, set.Piece, 0.123);
            Assert.All(layout.Slots, slot => Assert.Equal(slot == set ? 0.123 : slot.In(Model), slot.In(changed)));
        }

        Assert.Equal(Model, layout.Build(layout.ValuesOf(Model)));
    }

    [Fact]
    public void A_value_out_of_range_is_refused_under_its_name() =>
        Assert.All(Parameter.OfModel, parameter =>
            Assert.Equal(
                parameter.Name,
                Assert.Throws<InvalidInputException>(() => parameter.Change(Model, _ => parameter.Range.Most + 1)).Field
            )
        );

    [Fact]
    public void Every_public_name_has_one_descriptor_and_every_tangent_has_room()
    {
        Assert.Equal(Enum.GetValues<HestonParameter>(), Parameter.OfModel.Select(parameter => parameter.Key));
        Assert.InRange(Parameter.WithTangents.Length, 1, Parameter.MostTangents);
    }
}
