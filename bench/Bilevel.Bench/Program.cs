using System.CommandLine;
using Bilevel.Bench.Peers;

RootCommand root = new("Benchmarks of Bilevel.");
root.Add(PeersCommand.Create());
root.Add(PeersCommand.CreateChild());
root.Add(ThreadsCommand.Create());
return root.Parse(args).Invoke();
