using System.CommandLine;
using Bilevel.Bench.Paper;
using Bilevel.Bench.Peers;
using Bilevel.Bench.Proofs;
using Bilevel.Bench.Reading;
using Bilevel.Bench.Splitting;

RootCommand root = new("Benchmarks of Bilevel.");
root.Add(PeersCommand.Create());
root.Add(PeersCommand.CreateChild());
root.Add(ThreadsCommand.Create());
root.Add(ReadingCommand.Create());
root.Add(SplittingCommand.Create());
root.Add(new PaperCommand());
root.Add(ProofsCommand.Create());
return root.Parse(args).Invoke();
