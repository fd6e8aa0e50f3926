"""Files in the Alignment format, read and written without the tools under test."""

from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple
from xml.etree import ElementTree
from xml.sax.saxutils import escape, quoteattr

RDF = "http://www.w3.org/1999/02/22-rdf-syntax-ns#"
ALIGNMENT = "http://knowledgeweb.semanticweb.org/heterogeneity/alignment"


class Mapping(NamedTuple):
    """One cell of an alignment."""

    left: str
    right: str
    relation: str
    confidence: float

    def inclusions(self) -> list[tuple[str, str]]:
        """The pairs of a narrower and a broader entity that the cell states."""
        down, up = (self.left, self.right), (self.right, self.left)
        return {"=": [down, up], "<": [down], ">": [up]}.get(self.relation, [])


def read(path: Path) -> Iterator[Mapping]:
    """The cells of a file."""
    for _, cell in ElementTree.iterparse(path):
        if cell.tag.endswith("}Cell"):
            fields = {child.tag.rpartition("}")[2]: child for child in cell}
            yield Mapping(
                fields["entity1"].attrib[f"{{{RDF}}}resource"],
                fields["entity2"].attrib[f"{{{RDF}}}resource"],
                (fields["relation"].text or "").strip(),
                float(fields["measure"].text or 1),
            )
            cell.clear()


def write(path: Path, mappings: Iterable[Mapping]) -> None:
    """Writes a file that both elog and LogMap read."""
    with path.open("w", encoding="utf-8") as out:
        out.write(
            f'<?xml version="1.0" encoding="utf-8"?>\n<rdf:RDF xmlns="{ALIGNMENT}" xmlns:rdf="{RDF}">\n'
            "<Alignment>\n<xml>yes</xml>\n<level>0</level>\n<type>??</type>\n"
        )
        out.writelines(
            f"<map><Cell>\n  <entity1 rdf:resource={quoteattr(mapping.left)}/>\n"
            f"  <entity2 rdf:resource={quoteattr(mapping.right)}/>\n"
            f'  <measure rdf:datatype="http://www.w3.org/2001/XMLSchema#float">{mapping.confidence}</measure>\n'
            f"  <relation>{escape(mapping.relation)}</relation>\n</Cell></map>\n"
            for mapping in mappings
        )
        out.write("</Alignment>\n</rdf:RDF>\n")


def inclusions(path: Path) -> set[tuple[str, str]]:
    """All that the cells of a file state."""
    return {pair for mapping in read(path) for pair in mapping.inclusions()}


def weight_kept(before: Path, kept: set[tuple[str, str]]) -> float:
    """The confidence of the surviving mappings. An equivalence that survives in one direction counts half."""
    return sum(
        mapping.confidence / len(mapping.inclusions())
        for mapping in read(before)
        for pair in mapping.inclusions()
        if pair in kept
    )
