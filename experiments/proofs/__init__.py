"""Proofs of a family's dimension for every n.

`layered_family` reads a template, such as `petersen:n,3`, as one shape of layers and links. `proof_methods` picks the
method that covers it: pumping for a bounded dimension of a ring or a strip, and automata for all else. A method returns
a `Theorem` about all large n. `family_proof` solves the smaller n, and confirms the theorem at larger n that the method
did not use. `theorem_latex` writes it up as a note, and `proof_file` stores it.
"""
