"""Proofs of a family's dimension for every n.

`layered_family` reads a template, such as `petersen:n,3`, as layers with fixed links. `proof_methods` picks the method
that covers it: pumping for a ring, or automata for a family with a hub. A method returns a `Theorem` about all large n.
`family_proof` solves the smaller n, and confirms the theorem at larger n that the method did not use.
"""
