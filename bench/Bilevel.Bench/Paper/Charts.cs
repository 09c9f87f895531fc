using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Legends;
using OxyPlot.Series;
using static Bilevel.Bench.Paper.Figures;

namespace Bilevel.Bench.Paper;

/// <summary>The paper's figures, drawn from our runs.</summary>
internal sealed class Charts(Plan plan, Func<Job, Run> runOf)
{
    private static readonly OxyColor[] Colours = Array.ConvertAll(["#0072B2", "#D55E00", "#009E73", "#CC79A7"], OxyColor.Parse);

    public PlotModel Iterations()
    {
        PlotModel chart = Boxes("Iterations", run => run.Iterations);
        ScatterSeries medians = new() { Title = "The paper's median", MarkerType = MarkerType.Diamond, MarkerFill = Colours[1] };
        medians.Points.AddRange(Published.Problems.Select((problem, index) => new ScatterPoint(index, problem.Iterations[1], 6)));
        chart.Series.Add(medians);
        chart.Axes[1].Maximum = Math.Max(chart.Axes[1].Maximum, medians.Points.Max(point => point.Y) + 1);
        chart.Legends.Add(LegendBelow());
        return chart;
    }

    public PlotModel Times() => Boxes("Milliseconds", run => 1000 * run.Seconds);

    /// <summary>An infinite bound is drawn at 100 or -100, where the paper starts its own.</summary>
    public PlotModel Convergence(Published.Problem problem)
    {
        const double Infinite = 100;
        Run.Step[] steps = runOf(plan.Traced(problem)).Steps;
        return new()
        {
            Title = $"The bounds of the classic method on {problem.Name}",
            Axes =
            {
                new LinearAxis
                {
                    Position = AxisPosition.Bottom, Title = "Iteration", Minimum = 0.5, Maximum = steps.Length + 0.5,
                    MajorStep = 1, MinorStep = 1,
                },
                new LinearAxis
                {
                    Title = "Objective", Minimum = -1.1 * Infinite, Maximum = 1.1 * Infinite, MajorStep = 25,
                    MajorGridlineStyle = LineStyle.Dot,
                    LabelFormatter = value => Math.Abs(value) < Infinite ? $"{value}" : value > 0 ? "∞" : "-∞",
                },
            },
            Legends = { LegendBelow() },
            Series =
            {
                Line("Upper bound", Colours[0], step => step.Upper ?? Infinite),
                Line("Lower bound", Colours[1], step => step.Lower ?? -Infinite),
            },
        };

        LineSeries Line(string title, OxyColor colour, Func<Run.Step, double> value)
        {
            LineSeries line = new() { Title = title, Color = colour, MarkerType = MarkerType.Circle, MarkerFill = colour };
            line.Points.AddRange(steps.Select((step, index) => new DataPoint(index + 1, value(step))));
            return line;
        }
    }

    public PlotModel Closed()
    {
        Sample sample = plan.Samples[0];
        double quickest = Published.Cases.SelectMany(sample.On).Min(job => runOf(job).Seconds);
        double last = sample.Limit, first = Math.Min(quickest, last) / 2, top = 1.02 * sample.Count;
        PlotModel chart = new()
        {
            Title = "Instances closed by the default method, on one thread",
            Axes =
            {
                new LogarithmicAxis { Position = AxisPosition.Bottom, Title = "Seconds", Minimum = first, Maximum = last },
                new LinearAxis { Title = "Closed", Minimum = 0, Maximum = top, MajorGridlineStyle = LineStyle.Dot },
            },
            Legends = { LegendBelow() },
        };
        foreach (var (index, size) in Published.Cases.Index())
        {
            double[] times = [.. sample.On(size).Select(runOf).Where(run => run.IsClosed).Select(run => run.Seconds).Order()];
            StairStepSeries steps = new() { Title = $"Case {size.Number}", Color = Colours[index] };
            steps.Points.AddRange(times.Prepend(first).Select((time, count) => new DataPoint(time, count)));
            steps.Points.Add(new(last, times.Length));
            chart.Series.Add(steps);
        }

        return chart;
    }

    private static Legend LegendBelow() => new()
    {
        LegendPlacement = LegendPlacement.Outside,
        LegendPosition = LegendPosition.BottomCenter,
        LegendOrientation = LegendOrientation.Horizontal,
    };

    // Tukey's box: the whiskers reach the last values within one and a half boxes of it.
    private static BoxPlotItem Box(int place, double[] values)
    {
        var (lower, median, upper) = (Quantile(values, 0.25), Quantile(values, 0.5), Quantile(values, 0.75));
        double reach = 1.5 * (upper - lower);
        double[] near = Array.FindAll(values, value => value >= lower - reach && value <= upper + reach);
        return new(place, near.Min(), lower, median, upper, near.Max()) { Outliers = [.. values.Except(near)] };
    }

    private PlotModel Boxes(string quantity, Func<Run, double> measure)
    {
        double[][] values =
            [.. Published.Problems.Select(problem => plan.Starts(problem).Select(runOf).Select(measure).ToArray())];
        CategoryAxis names = new() { Position = AxisPosition.Bottom, Minimum = -0.5, Maximum = values.Length - 0.5 };
        names.Labels.AddRange(Published.Problems.Select(problem => problem.Name));

        // One pause of the process would flatten every box on a linear axis.
        double greatest = values.Max(own => own.Max());
        Axis scale = greatest > 4 * values.Max(own => Quantile(own, 0.75))
            ? new LogarithmicAxis { Minimum = values.Min(own => own.Min()) / 1.5, Maximum = 1.5 * greatest }
            : new LinearAxis { Minimum = 0, Maximum = 1.05 * greatest };
        (scale.Title, scale.MajorGridlineStyle) = (quantity, LineStyle.Dot);
        return new()
        {
            Title = $"{quantity} of the classic method over {values[0].Length} random starts",
            Axes = { names, scale },
            Series =
            {
                new BoxPlotSeries
                {
                    Items = [.. values.Select((own, place) => Box(place, own))],
                    Fill = OxyColor.FromAColor(70, Colours[0]), Stroke = Colours[0], BoxWidth = 0.5,
                },
            },
        };
    }
}
