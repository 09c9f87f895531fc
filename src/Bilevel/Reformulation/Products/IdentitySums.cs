namespace Bilevel.Reformulation;

/// <summary>Identities, each added or subtracted.</summary>
/// <param name="Members">The identities.</param>
/// <param name="Terms">What is left of their terms.</param>
internal sealed record IdentitySum(List<Identity> Members, (Monomial Monomial, Rational Value)[] Terms);

/// <summary>
/// Adds up the identities that can only be used together. A product that must vanish, and that two identities and nothing else
/// hold with coefficients of one size, makes their weights equal up to the sign. Nearly all products are of that kind, so a
/// follower's identities become one sum for each of its independent parts: that part's duality gap.
/// </summary>
/// <param name="identities">They must not be extended meanwhile.</param>
/// <param name="mustVanish">Whether the identities' terms in a monomial must add up to zero.</param>
/// <param name="deadline">When to give up.</param>
internal sealed class IdentitySums(VanishingProducts identities, Predicate<Monomial> mustVanish, Deadline deadline)
{
    // By the index of an identity: its sum's place, and whether it is subtracted there.
    private readonly Dictionary<int, (int Sum, bool IsSubtracted)> homes = [];
    private readonly List<IdentitySum> sums = [];

    /// <summary>The sum of each identity that holds a product.</summary>
    public IEnumerable<IdentitySum> With(Monomial monomial) => identities.With(monomial)
        .Select(identity => homes.TryGetValue(identity.Index, out var home) ? sums[home.Sum] : Gather(identity));

    private IdentitySum Gather(Identity first)
    {
        List<Identity> members = [first];
        var left = new Quadratic();
        homes[first.Index] = (sums.Count, false);
        for (int next = 0; next < members.Count; next++)
        {
            deadline.ThrowIfPassed();
            Identity member = members[next];
            bool isSubtracted = homes[member.Index].IsSubtracted;
            foreach (var (monomial, value) in member.Terms)
            {
                Rational signed = isSubtracted ? -value : value;
                bool cancels = monomial.IsProduct && identities.OnlyOther(monomial, member) is var (other, its)
                    && (its == signed || its == -signed) && mustVanish(monomial) && Joins(other, its == signed);
                if (!cancels)
                {
                    left.Add(monomial, signed);
                }
            }
        }

        sums.Add(new(members, left.Terms));
        return sums[^1];

        // False if it is a member with the other sign already.
        bool Joins(Identity other, bool isSubtracted)
        {
            if (homes.TryAdd(other.Index, (sums.Count, isSubtracted)))
            {
                members.Add(other);
                return true;
            }

            return homes[other.Index].IsSubtracted == isSubtracted;
        }
    }
}
