"""The formula tree of Event-B with reals: types, substitution, printing, polynomials."""
