using System.CommandLine;
using Bilevel.Bench.Peers;
using Bilevel.Bench.Reading;

RootCommand root = new("Benchmarks of Bilevel.");
root.Add(PeersCommand.Create());
root.Add(PeersCommand.CreateChild());
root.Add(ThreadsCommand.Create());
root.Add(ReadingCommand.Create());
return root.Parse(args).Invoke();
