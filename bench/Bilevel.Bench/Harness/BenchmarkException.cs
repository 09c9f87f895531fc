namespace Bilevel.Bench.Harness;

/// <summary>Something that a benchmark needs is missing or broken; the message says what to do.</summary>
internal sealed class BenchmarkException(string message) : Exception(message)
{
    /// <summary>Runs a command, turning its user's mistakes into a message and exit code 2.</summary>
    public static async Task<int> Guard(Func<Task<int>> command)
    {
        try
        {
            return await command();
        }
        catch (Exception error) when (error is BenchmarkException or ModelException or IOException or UnauthorizedAccessException)
        {
            Console.Error.WriteLine(error.Message);
            return 2;
        }
        catch (OperationCanceledException)
        {
            Console.Error.WriteLine("Stopped. The same command resumes from the saved runs.");
            return 130;
        }
    }
}
