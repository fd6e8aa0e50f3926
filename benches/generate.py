"""Writes a seeded pair of ontologies with an alignment, shaped like a biomedical matching task.

Both ontologies are partial views of one coherent hierarchy, so the right mappings never conflict. It has disjoint
branches near the top, multiple inheritance, existential restrictions and definitions. A tenth of the mappings are
wrong, and they come in clusters, as when a matcher confuses two regions whose names are alike.
"""

import argparse
import random
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import combinations
from pathlib import Path

import alignment
from alignment import Mapping

SIDES = ("left", "right")
REALMS = 6
BRANCHES_PER_REALM = 4
FEWEST_CLASSES = 400
MAPPINGS_PER_CLASS = 0.25
WRONG_SHARE = 0.1
HUB_SHARE = 0.2
SECOND_PARENT_SHARE = 0.25
PART_SHARE = 0.3
RELATION_SHARE = 0.2
DEFINED_SHARE = 0.4
LARGEST_CLUSTER = 20


@dataclass(slots=True)
class Concept:
    """A node of the hidden hierarchy. It refers only to earlier ones, by index."""

    sides: tuple[str, ...]
    realm: int
    parents: list[int]
    children: list[int] = field(default_factory=list)
    whole: int | None = None
    """What it is a part of."""
    related: int | None = None
    """Its filler for the property that leads from its realm to the next."""
    is_defined: bool = False


def iri(side: str, name: str | int) -> str:
    """The IRI of a property, or of the class with an index."""
    return f"http://example.org/{side}#{name if isinstance(name, str) else f'C{name}'}"


class World:
    """The hidden hierarchy: realms, branches within them, and below those a third each of shared and private nodes."""

    def __init__(self, classes: int, seed: int) -> None:
        self.random = random.Random(seed)
        self.concepts: list[Concept] = []
        for realm in range(REALMS):
            self.add(Concept(SIDES, realm, []))
        self.branches = [
            [self.add(Concept(SIDES, realm, [realm]))] for realm in range(REALMS) for _ in range(BRANCHES_PER_REALM)
        ]
        self.upper = len(self.concepts)
        quarter = classes // 4
        views = [SIDES] * (quarter - self.upper) + [SIDES[:1]] * quarter + [SIDES[1:]] * (classes - 3 * quarter)
        self.random.shuffle(views)
        sizes = [self.random.lognormvariate(0, 0.8) for _ in self.branches]
        for sides, branch in zip(views, self.random.choices(self.branches, sizes, k=len(views)), strict=True):
            branch.append(self.add(self.invent(sides, branch)))

    def add(self, concept: Concept) -> int:
        """Appends a concept and returns its index."""
        for parent in concept.parents:
            self.concepts[parent].children.append(len(self.concepts))
        self.concepts.append(concept)
        return len(self.concepts) - 1

    def draw(self, branch: list[int]) -> int:
        """A member of the branch: an early one, which makes hubs, or a late one, which makes depth."""
        skew = 2.0 if self.random.random() < HUB_SHARE else 0.2
        return branch[int((len(branch) - 0.5) * self.random.random() ** skew)]

    def invent(self, sides: tuple[str, ...], branch: list[int]) -> Concept:
        """A concept with all its parents in one branch, which keeps it satisfiable."""
        parent = self.draw(branch)
        concept = Concept(sides, self.concepts[parent].realm, [parent])
        if parent >= self.upper and self.random.random() < SECOND_PARENT_SHARE:
            concept.parents.append(self.random.choice(self.concepts[self.concepts[parent].parents[0]].children))
        if self.random.random() < PART_SHARE:
            concept.whole = self.draw(branch)
        if self.random.random() < RELATION_SHARE:
            first = (concept.realm + 1) % REALMS * BRANCHES_PER_REALM
            concept.related = self.random.choice(self.branches[first + self.random.randrange(BRANCHES_PER_REALM)])
            concept.is_defined = self.random.random() < DEFINED_SHARE
        return concept

    def visible(self, index: int, side: str) -> int:
        """The concept, or its nearest ancestor that the side has."""
        while side not in self.concepts[index].sides:
            index = self.concepts[index].parents[0]
        return index

    def disjoint_pairs(self, side: str) -> Iterator[tuple[int, int]]:
        """One side keeps the realms apart, and each side the branches of every other realm."""
        if side == SIDES[0]:
            yield from combinations(range(REALMS), 2)
        for realm in range(SIDES.index(side), REALMS, 2):
            yield from combinations(self.concepts[realm].children, 2)

    def describe(self, index: int, side: str) -> str:
        """One class in RDF/XML."""

        def some(relation: str, filler: int) -> str:
            return (
                f'<owl:Restriction><owl:onProperty rdf:resource="{iri(side, relation)}"/><owl:someValuesFrom '
                f'rdf:resource="{iri(side, self.visible(filler, side))}"/></owl:Restriction>'
            )

        concept = self.concepts[index]
        parents = dict.fromkeys(self.visible(parent, side) for parent in concept.parents)
        lines = [f"<rdfs:label>{side} term {index}</rdfs:label>"]
        lines += [f'<rdfs:subClassOf rdf:resource="{iri(side, parent)}"/>' for parent in parents]
        if concept.whole is not None:
            lines.append(f"<rdfs:subClassOf>{some('partOf', concept.whole)}</rdfs:subClassOf>")
        if concept.related is not None:
            restriction = some(f"relation{concept.realm}", concept.related)
            if concept.is_defined and side in self.concepts[concept.related].sides:
                lines.append(
                    '<owl:equivalentClass><owl:Class><owl:intersectionOf rdf:parseType="Collection">'
                    f'<rdf:Description rdf:about="{iri(side, next(iter(parents)))}"/>{restriction}'
                    "</owl:intersectionOf></owl:Class></owl:equivalentClass>"
                )
            else:
                lines.append(f"<rdfs:subClassOf>{restriction}</rdfs:subClassOf>")
        if index < self.upper:
            others = (second for first, second in self.disjoint_pairs(side) if first == index)
            lines += [f'<owl:disjointWith rdf:resource="{iri(side, other)}"/>' for other in others]
        return "\n  ".join([f'<owl:Class rdf:about="{iri(side, index)}">', *lines]) + "\n</owl:Class>\n"

    def write(self, path: Path, side: str) -> None:
        """Writes one side's ontology."""
        with path.open("w", encoding="utf-8") as out:
            out.write(
                f'<?xml version="1.0"?>\n<rdf:RDF xmlns:rdf="{alignment.RDF}"\n'
                '  xmlns:rdfs="http://www.w3.org/2000/01/rdf-schema#" xmlns:owl="http://www.w3.org/2002/07/owl#">\n'
                f'<owl:Ontology rdf:about="http://example.org/{side}"/>\n'
                f'<owl:ObjectProperty rdf:about="{iri(side, "partOf")}">\n'
                '  <rdf:type rdf:resource="http://www.w3.org/2002/07/owl#TransitiveProperty"/>\n</owl:ObjectProperty>\n'
            )
            out.writelines(
                f'<owl:ObjectProperty rdf:about="{iri(side, f"relation{realm}")}">\n'
                f'  <rdfs:domain rdf:resource="{iri(side, realm)}"/>\n'
                f'  <rdfs:range rdf:resource="{iri(side, (realm + 1) % REALMS)}"/>\n</owl:ObjectProperty>\n'
                for realm in range(REALMS)
            )
            out.writelines(self.describe(index, side) for index in self.members(side))
            out.write("</rdf:RDF>\n")

    def members(self, *sides: str) -> list[int]:
        """The concepts that all the given sides have."""
        return [index for index, concept in enumerate(self.concepts) if all(side in concept.sides for side in sides)]

    def region(self, side: str, size: int) -> list[int]:
        """Up to `size` of a side's classes that lie close together."""
        queue = [self.concepts[self.random.randrange(self.upper, len(self.concepts))].parents[0]]
        found: list[int] = []
        for index in queue:
            if len(found) == size:
                break
            if side in self.concepts[index].sides and index >= self.upper:
                found.append(index)
            queue += self.concepts[index].children[:LARGEST_CLUSTER]
        return found

    def mappings(self, count: int) -> tuple[list[Mapping], list[Mapping]]:
        """The right mappings and the wrong ones, whose confidences overlap."""

        def mapping(left: int, right: int, skill: float) -> Mapping:
            confidence = round(0.1 + 0.9 * self.random.betavariate(skill, 2.5), 4)
            return Mapping(iri(SIDES[0], left), iri(SIDES[1], right), "=", confidence)

        wanted = round(count * WRONG_SHARE)
        wrong: dict[tuple[int, int], None] = {}
        while len(wrong) < wanted:
            size = min(self.random.randint(1, LARGEST_CLUSTER), wanted - len(wrong))
            pairs = zip(self.region(SIDES[0], size), self.region(SIDES[1], size), strict=False)
            wrong.update((pair, None) for pair in pairs if pair[0] != pair[1])
        shared = self.members(*SIDES)
        chosen = shared[: self.upper] + self.random.sample(shared[self.upper :], count - wanted - self.upper)
        return [mapping(index, index, 7) for index in chosen], [mapping(*pair, 3) for pair in wrong]


def generate(folder: Path, classes: int, seed: int) -> None:
    """Writes left.owl, right.owl, reference.rdf and, last, mappings.rdf."""
    folder.mkdir(parents=True, exist_ok=True)
    world = World(classes, seed)
    for side in SIDES:
        world.write(folder / f"{side}.owl", side)
    right, wrong = world.mappings(int(classes * MAPPINGS_PER_CLASS))
    alignment.write(folder / "reference.rdf", sorted(mapping._replace(confidence=1.0) for mapping in right))
    alignment.write(folder / "mappings.rdf", sorted(right + wrong))


def main() -> None:
    """Runs the generator from the command line."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--classes", type=int, default=40_000, help="in both ontologies together (default: 40000)")
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()
    if arguments.classes < FEWEST_CLASSES:
        parser.error(f"--classes must be at least {FEWEST_CLASSES}")
    generate(arguments.folder, arguments.classes, arguments.seed)


if __name__ == "__main__":
    main()
