namespace Helix.Gpu.Native;

/// <summary>An option that the operation does not have.</summary>
internal sealed class OptionException(string message) : Exception(message);
