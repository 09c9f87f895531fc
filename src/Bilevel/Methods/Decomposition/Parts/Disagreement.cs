using Bilevel.Search;

namespace Bilevel.Methods;

/// <summary>Why a mixture of one part's proposals is no point of it.</summary>
/// <param name="Decision">It rules out the mixture, and so does its negation. It is the likelier of the two.</param>
/// <param name="Gap">The share of the follower's duality gap that it is about.</param>
/// <param name="CanBeMended">Whether the mixture's variables are a reply all the same, to other prices.</param>
internal sealed record Disagreement(Literal Decision, double Gap, bool CanBeMended = false);
