using Bilevel.Modeling;

namespace Bilevel;

/// <summary>The leader or one follower: its variables, rows and objective.</summary>
public sealed class Level
{
    private readonly List<Variable> variables = [];
    private readonly List<Row> rows = [];

    internal Level(Model model, string name) => (Model, Name) = (model, name);

    /// <summary>The name; the leader's is <c>leader</c>.</summary>
    public string Name { get; }

    /// <summary>The variables that this level chooses.</summary>
    public IReadOnlyList<Variable> Variables => variables;

    /// <summary>The rows that bind this level.</summary>
    public IReadOnlyList<Row> Rows => rows;

    /// <summary>Whether the objective is minimised or maximised.</summary>
    public Sense Sense { get; private set; }

    /// <summary>The objective; zero until one is set.</summary>
    public Expression Objective => new(Model, [.. ObjectiveTerms.Terms]);

    internal Model Model { get; }

    internal bool IsLeader => this == Model.Leader;

    /// <summary>The terms of the objective.</summary>
    internal Polynomial ObjectiveTerms { get; private set; } = Polynomial.Zero;

    /// <summary>The factor that turns the objective into one to minimise.</summary>
    internal int Sign => Sense == Sense.Minimize ? 1 : -1;

    /// <summary>Adds a continuous variable, free unless bounded.</summary>
    /// <exception cref="ModelException">The name is taken, or the bounds cross.</exception>
    public Variable AddVariable(string name, double lower = double.NegativeInfinity, double upper = double.PositiveInfinity) =>
        Declare(name, lower, upper, isInteger: false);

    /// <summary>Adds an integer variable, free unless bounded.</summary>
    /// <exception cref="ModelException">The name is taken, or the bounds cross.</exception>
    public Variable AddInteger(string name, double lower = double.NegativeInfinity, double upper = double.PositiveInfinity) =>
        Declare(name, lower, upper, isInteger: true);

    /// <summary>Adds a variable that is 0 or 1.</summary>
    /// <exception cref="ModelException">The name is taken.</exception>
    public Variable AddBinary(string name) => Declare(name, 0, 1, isInteger: true);

    /// <summary>Adds a row under a generated name.</summary>
    /// <exception cref="ModelException">This level may not hold such a row.</exception>
    public Row AddRow(Constraint constraint) => AddRow(Model.UnusedRowName(), constraint);

    /// <summary>Adds a named row.</summary>
    /// <exception cref="ModelException">The name is taken, or this level may not hold such a row.</exception>
    public Row AddRow(string name, Constraint constraint)
    {
        ArgumentNullException.ThrowIfNull(constraint);
        return AddRow(name, Model.TermsOf(constraint.Body), constraint.Lower, constraint.Upper);
    }

    /// <summary>Sets the objective, to be minimised.</summary>
    /// <exception cref="ModelException">This level may not have such an objective.</exception>
    public void Minimize(Expression objective) => SetObjective(Sense.Minimize, Model.TermsOf(objective));

    /// <summary>Sets the objective, to be maximised.</summary>
    /// <exception cref="ModelException">This level may not have such an objective.</exception>
    public void Maximize(Expression objective) => SetObjective(Sense.Maximize, Model.TermsOf(objective));

    /// <summary>The name.</summary>
    public override string ToString() => Name;

    internal bool IsIntegerUnder(Relaxation relax) => variables.Exists(variable => variable.IsIntegerUnder(relax));

    internal Variable Declare(string name, Number lower, Number upper, bool isInteger)
    {
        ModelRules.CheckName(name);
        (lower, upper) = ModelRules.Bounds("Variable", name, lower, upper);
        var variable = new Variable(this, Model.Variables.Count, name, lower, upper, isInteger);
        Model.Register(variable);
        variables.Add(variable);
        return variable;
    }

    internal Row AddRow(string name, Polynomial body, Number lower, Number upper)
    {
        ModelRules.CheckName(name);
        ModelRules.CheckRow(this, name, body, isEquality: lower == upper);
        (lower, upper) = ModelRules.Bounds("Row", name, Shift(lower), Shift(upper));
        Polynomial terms = body.Constant == 0 ? body : body with { Constant = 0 };
        var row = new Row(this, Model.Rows.Count, name, terms, lower, upper);
        Model.Register(row);
        rows.Add(row);
        return row;

        Number Shift(Number bound) => double.IsInfinity(bound.Value) ? bound : bound - body.Constant;
    }

    internal void SetObjective(Sense sense, Polynomial objective)
    {
        ModelRules.CheckObjective(this, objective);
        (Sense, ObjectiveTerms) = (sense, objective);
    }
}
