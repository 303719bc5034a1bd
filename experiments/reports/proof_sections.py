"""The parts of a report that show a proof for all n: its bases, what it computed, and its note in LaTeX."""

from experiments.proofs.family_proof import FamilyProof, example_basis, labelled_bases
from experiments.proofs.layered_family import LayeredFamily
from experiments.proofs.theorem import ClassBasis
from experiments.reports.findings import ReportTable, Section

_ABOUT_STEPS = (
    "These finite computations prove the statement for all n. The note in LaTeX says why, and defines their terms. "
    "So does the manual, from docs/proofs.md on."
)
_ABOUT_BASES = "Bases, in the graph's own labels (work out what is in braces; // divides and rounds down):"


def proof_sections(family: LayeredFamily, proof: FamilyProof, latex: str) -> tuple[list[Section], str]:
    """Return the sections for the HTML report, and the same as text for the terminal."""
    folded = {"The theorem and its proof as LaTeX": latex}
    sections = [Section("What the proof rests on", _ABOUT_STEPS, steps=proof.steps, folded=folded)]
    details = ["\n".join(f"{number}. {step}" for number, step in enumerate(proof.steps, start=1))]

    rows = [_basis_row(basis) for basis in labelled_bases(family, proof.theorem)]
    example = example_basis(family, proof.theorem)
    if example is not None:
        n, labels = example
        rows.append([f"for example, in {family.name(n)}", ", ".join(labels)])
    if rows:
        legend = _ABOUT_BASES if proof.theorem.bases else "A basis, in the graph's own labels:"
        sections.insert(0, Section("Bases", legend, ReportTable(["n", "basis"], rows)))
        details.append("\n".join([legend, *(f"  {sizes}: {landmarks}" for sizes, landmarks in rows)]))
    return sections, "\n\n".join(details)


def _basis_row(basis: ClassBasis) -> list[str]:
    sizes = f"n >= {basis.start}"
    if basis.modulus > 1:
        sizes = f"n % {basis.modulus} == {basis.residue}, {sizes}"
    by_layers = (f"layer {layer} in column {column}" if column else layer for layer, column in basis.landmarks)
    return [sizes, ", ".join(basis.labels or by_layers)]
