using System.CommandLine;

RootCommand root = new("Benchmarks of Bilevel.");
return root.Parse(args).Invoke();
