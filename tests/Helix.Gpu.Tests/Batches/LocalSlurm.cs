using System.Net;
using System.Net.Sockets;
using System.Security.Cryptography;
using Helix.Gpu.Tests.Support;

namespace Helix.Gpu.Tests.Batches;

/// <summary>A cluster of one node on loopback, with its own key, state and ports.</summary>
internal sealed class LocalSlurm : IDisposable
{
    private readonly string folder = Directory.CreateTempSubdirectory("slurm-").FullName;
    private readonly Stack<Child> daemons = [];

    public LocalSlurm()
    {
        string host = Dns.GetHostName().Split('.')[0];
        Environment = new Dictionary<string, string> { ["SLURM_CONF"] = $"{folder}/slurm.conf" };
        File.WriteAllBytes($"{folder}/key", RandomNumberGenerator.GetBytes(128));
        File.WriteAllText($"{folder}/slurm.conf", $"""
            ClusterName=test
            SlurmctldHost={host}(127.0.0.1)
            SlurmctldPort={FreePort()}
            SlurmdPort={FreePort()}
            CommunicationParameters=NoInAddrAny,NoCtldInAddrAny
            SlurmUser={System.Environment.UserName}
            SlurmdUser={System.Environment.UserName}
            AuthInfo=socket={folder}/munge,cred_expire=15
            StateSaveLocation={folder}/state
            SlurmdSpoolDir={folder}/spool
            SlurmctldPidFile={folder}/slurmctld.pid
            SlurmdPidFile={folder}/slurmd.pid
            ProctrackType=proctrack/linuxproc
            TaskPlugin=task/none
            MpiDefault=none
            MailProg=/bin/true
            SelectType=select/cons_tres
            SelectTypeParameters=CR_CPU_Memory
            SchedulerParameters=batch_sched_delay=0,sched_interval=1,bf_interval=1
            SlurmdParameters=config_overrides
            ReturnToService=2
            NodeName={host} NodeAddr=127.0.0.1 CPUs=2 RealMemory=2000
            PartitionName=short Nodes={host} Default=YES State=UP
            """);
        try
        {
            Start("munged", "--foreground", "--force", $"--key-file={folder}/key", $"--socket={folder}/munge", $"--pid-file={folder}/munged.pid", $"--seed-file={folder}/seed");
            Child.WaitUntil(() => Path.Exists($"{folder}/munge"));
            Start("slurmctld", "-D");
            Start("slurmd", "-D");
            Child.WaitUntil(() => Try("sinfo", "--noheader", "--format=%t") == "idle");
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public static bool IsInstalled => Child.IsInstalled("sbatch") && Array.TrueForAll(["munged", "slurmctld", "slurmd"], daemon => File.Exists($"/usr/sbin/{daemon}"));

    /// <summary>Points Slurm's commands at this cluster.</summary>
    public IReadOnlyDictionary<string, string> Environment { get; }

    /// <summary>What the command printed; null if it failed.</summary>
    public string? Try(params string[] words)
    {
        using var child = new Child(words, Environment);
        return child.Finish() is (0, var output, _) ? output.Trim() : null;
    }

    public void Dispose()
    {
        if (daemons.Count == 3)
        {
            Try("scancel", "--signal=KILL", "--full", "--partition=short");
        }

        while (daemons.TryPop(out var daemon))
        {
            daemon.Dispose();
        }

        Directory.Delete(folder, recursive: true);
    }

    private static int FreePort()
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        return ((IPEndPoint)listener.LocalEndpoint).Port;
    }

    private void Start(string daemon, params string[] options) => daemons.Push(new([$"/usr/sbin/{daemon}", .. options], Environment));
}
