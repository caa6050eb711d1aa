using System.Runtime.InteropServices;
using Helix.Gpu.Cli;
using Helix.Gpu.Cli.Terminal;
using Helix.Gpu.Workflows;

const PosixSignal FileSizeExceeded = (PosixSignal)25;

FrontEnd.WarmUp(args.FirstOrDefault());
using var stop = new CancellationTokenSource();
using var interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, StopCleanly);
using var terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, StopCleanly);

// Under nohup the signal is ignored, and .NET leaves it so.
using var hangUp = PosixSignalRegistration.Create(PosixSignal.SIGHUP, StopCleanly);

// Ignored, so that the write fails and is reported like a full disk. Never disposed: the signal may be handled after the command ends.
var tooLarge = OperatingSystem.IsWindows() ? null : PosixSignalRegistration.Create(FileSizeExceeded, signal => signal.Cancel = true);

int status = HelixApp.Run(args, StandardStreams.Open(), stop.Token);
GC.KeepAlive(tooLarge);
return status;

// A second Ctrl-C ends the process at once.
void StopCleanly(PosixSignalContext signal)
{
    signal.Cancel = !stop.IsCancellationRequested || signal.Signal != PosixSignal.SIGINT;
    stop.Cancel();
}
