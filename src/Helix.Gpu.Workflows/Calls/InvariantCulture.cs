using System.Globalization;

namespace Helix.Gpu.Workflows.Calls;

/// <summary>Until it is disposed, numbers are written with a decimal point. Labels, files and job identities must not depend on the caller's language.</summary>
internal sealed class InvariantCulture : IDisposable
{
    private readonly CultureInfo callers = CultureInfo.CurrentCulture;

    public InvariantCulture() => CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;

    public void Dispose() => CultureInfo.CurrentCulture = callers;
}
