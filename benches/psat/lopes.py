"""Lopes's random graphic ontologies (section 4.1 of his thesis), with pgel-sat's annotations."""

from collections import defaultdict
from dataclasses import dataclass
from random import Random

BOTTOM, TOP, INIT = 0, 1, 2
ROLES = 3
ELEMENTS = 3
PLANTED_MODELS = 200


@dataclass(frozen=True)
class Edge:
    """The axiom source ⊑ target, or source ⊑ ∃role.target if the role is not 0."""

    source: int
    role: int
    target: int

    def axiom(self, annotation: str = "") -> str:
        """In functional syntax."""
        head = f"ObjectSomeValuesFrom(:r{self.role} {name(self.target)})" if self.role else name(self.target)
        return f"SubClassOf({annotation}{name(self.source)} {head})"


def name(node: int) -> str:
    """Init is an individual, so whatever it leads to has a member."""
    return {BOTTOM: "owl:Nothing", TOP: "owl:Thing", INIT: "ObjectOneOf(:init)"}.get(node, f":C{node}")


def edges(random: Random, concepts: int, count: int) -> list[Edge]:
    """Both ends and the label are uniform."""
    nodes = concepts + 3
    return [Edge(random.randrange(nodes), random.randint(0, ROLES), random.randrange(nodes)) for _ in range(count)]


def leading_to_bottom_or_init(certain: list[Edge]) -> set[int]:
    """The nodes that a planted model leaves empty, so that nothing forces it to be inconsistent."""
    found: set[int] = set()
    while more := {edge.source for edge in certain if edge.target in found or edge.target in (BOTTOM, INIT)} - found:
        found |= more
    return found


class Model:
    """A random finite model of the certain axioms."""

    def __init__(self, random: Random, concepts: int, certain: list[Edge], empty: set[int]) -> None:
        everything = range(ELEMENTS)
        self.members = [{x for x in everything if random.random() < 0.3} for _ in range(concepts + 3)]
        self.members[:3] = [set(), set(everything), {0}]
        for node in empty:
            self.members[node] = set()
        self.successors: defaultdict[tuple[int, int], set[int]] = defaultdict(set)
        for role in range(1, ROLES + 1):
            for x in everything:
                self.successors[role, x] = {y for y in everything if random.random() < 0.4}
        while broken := [(edge, x) for edge in certain for x in self.counterexamples(edge)]:
            for edge, x in broken:
                y = random.choice(everything) if edge.role else x
                self.successors[edge.role, x].add(y)
                self.members[edge.target].add(y)

    def counterexamples(self, edge: Edge) -> list[int]:
        """The elements that violate an axiom."""
        target = self.members[edge.target]
        sources = sorted(self.members[edge.source])
        return [x for x in sources if not target & (self.successors[edge.role, x] if edge.role else {x})]


def ontology(seed: int, concepts: int, certain: int, uncertain: int, relation: str, planted: bool) -> str:
    """One restriction `P(axiom) relation b` for each uncertain axiom.

    As Lopes has it, b is uniform in [0, 2] for `<=`; for the others it is in [0, 1]. With `planted`, b is the axiom's
    share of some random finite models instead, so the problem is satisfiable under every method.
    """
    random = Random(seed)
    fixed = edges(random, concepts, certain)
    while planted and {TOP, INIT} & leading_to_bottom_or_init(fixed):
        fixed = edges(random, concepts, certain)
    open_edges = edges(random, concepts, uncertain)
    if planted:
        empty = leading_to_bottom_or_init(fixed)
        models = [Model(random, concepts, fixed, empty) for _ in range(PLANTED_MODELS)]
        bounds = [sum(not model.counterexamples(edge) for model in models) / len(models) for edge in open_edges]
    else:
        bounds = [random.uniform(0, 2 if relation == "<=" else 1) for _ in open_edges]
    lines = ["Prefix(:=<http://example.org/graph#>)", "Ontology(", *(edge.axiom() for edge in fixed)]
    for number, (edge, bound) in enumerate(zip(open_edges, bounds, strict=True)):
        lines.append(edge.axiom(f'Annotation(rdfs:comment "#!pbox-id {number}") '))
        restriction = f"#!pbox-restriction\n{number} 1\n{relation}\n{bound}"
        lines.append(f'AnnotationAssertion(rdfs:comment owl:Thing "{restriction}")')
    return "\n".join([*lines, ")\n"])
