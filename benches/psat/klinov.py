"""Klinov and Parsia's satisfiable conditional constraints (section 4 of their paper) over a real ontology."""

import re
from collections import defaultdict
from random import Random

NAME = r"(<[^>]*>|[^\s()]+)"


class Taxonomy:
    """The named subclass and disjointness axioms of an ontology in functional syntax.

    Worlds are built from these alone, so they are possible only if the ontology has no class definitions or domains.
    """

    def __init__(self, text: str) -> None:
        self.prefixes = re.findall(r"^Prefix\(.*\)$", text, re.MULTILINE)
        self.parents: defaultdict[str, set[str]] = defaultdict(set)
        annotations = r"(?:Annotation\(.*\) )?"
        for child, parent in re.findall(rf"^SubClassOf\({annotations}{NAME} {NAME}\)$", text, re.MULTILINE):
            self.parents[child].add(parent)
        self.disjoint = re.findall(rf"^DisjointClasses\({annotations}{NAME} {NAME}\)$", text, re.MULTILINE)
        self.classes = sorted(self.parents)

    def above(self, name: str) -> set[str]:
        """A class and all its superclasses."""
        return {name}.union(*(self.above(parent) for parent in self.parents[name]))


def world(random: Random, closures: list[set[str]], taxonomy: Taxonomy, density: float) -> set[str]:
    """Each class has the same chance of being picked, and brings its superclasses along."""
    found: set[str] = set()
    for closure in random.sample(closures, len(closures)):
        clashes = any(all(name in found or name in closure for name in pair) for pair in taxonomy.disjoint)
        if random.random() < density and not clashes:
            found |= closure
    return found


def constraints(seed: int, taxonomy: Taxonomy, classes: int, count: int, worlds: int, density: float) -> str:
    """A .pbox whose intervals span what two random distributions give. A tenth of its lines are unconditional."""
    random = Random(seed)
    signature = random.sample(taxonomy.classes, classes)
    closures = [taxonomy.above(name) for name in signature]
    distributions = [
        [(world(random, closures, taxonomy, density), abs(random.gauss(1, 0.5))) for _ in range(worlds)]
        for _ in range(2)
    ]
    lines: list[str] = []
    while len(lines) < count:
        conclusion, evidence = random.sample(signature, 2)
        is_conditional = len(lines) % 10 != 0
        values = []
        for distribution in distributions:
            cases = [(held, mass) for held, mass in distribution if evidence in held or not is_conditional]
            if cases:
                values.append(sum(mass for held, mass in cases if conclusion in held) / sum(mass for _, mass in cases))
        if values:
            condition = f" | {evidence}" if is_conditional else ""
            lines.append(f"P({conclusion}{condition}) in [{min(values)!r}, {max(values)!r}]")
    return "\n".join([*taxonomy.prefixes, *lines, ""])
