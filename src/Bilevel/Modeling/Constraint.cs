namespace Bilevel;

/// <summary>A comparison of expressions, such as <c>x + y &lt;= 4</c>, ready to be added to a level as a row.</summary>
public sealed class Constraint
{
    internal Constraint(Expression body, Number lower, Number upper) => (Body, Lower, Upper) = (body, lower, upper);

    internal Expression Body { get; }

    internal Number Lower { get; }

    internal Number Upper { get; }
}
