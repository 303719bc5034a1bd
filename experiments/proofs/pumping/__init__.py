"""The dimension of a ring for every n, by pumping. docs/pumping.md has the proof, with the same names.

A *ring* is a family in layers that has no hub, such as the prisms, the circulants with fixed steps, or the generalised
Petersen graphs. `infinite_cover` finds its distances, `pumping` turns them into the constants of the two lemmas, and
`ring_proof` has the solver establish the finitely many facts from which the lemmas give all others.
"""
