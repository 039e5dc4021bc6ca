"""The static checker: scopes, type inference, definitions, and the rules of refinement."""
