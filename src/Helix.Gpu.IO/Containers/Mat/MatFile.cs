namespace Helix.Gpu.IO.Containers.Mat;

/// <summary>An open .mat file of any version.</summary>
internal abstract class MatFile : IDisposable
{
    public abstract string Path { get; }

    /// <summary>As MATLAB's save names it: v6, v7 or v7.3.</summary>
    public abstract string Version { get; }

    public abstract MatStruct Variables { get; }

    public virtual long HeldBytes => 0;

    /// <summary>Call before choosing among the variables: a damaged header could get the right one passed over.</summary>
    public virtual void VerifyHeaders()
    {
    }

    public abstract void Dispose();
}
