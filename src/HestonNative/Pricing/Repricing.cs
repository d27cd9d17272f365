namespace HestonNative.Pricing;

/// <summary>How a batch's rows reuse the first one's discretisation, when they are one trade in moved markets.</summary>
internal enum Repricing
{
    /// <summary>They are trades of their own.</summary>
    None,

    /// <summary>They are solved on the first row's meshes wherever that gives them their tolerance.</summary>
    Checked,

    /// <summary>They differ so little that only their differences matter, which one level gives with no error estimate.</summary>
    Rough,
}
