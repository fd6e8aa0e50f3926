import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import org.semanticweb.elk.owlapi.ElkReasonerFactory;
import org.semanticweb.owlapi.apibinding.OWLManager;
import org.semanticweb.owlapi.formats.OBODocumentFormat;
import org.semanticweb.owlapi.formats.OWLXMLDocumentFormat;
import org.semanticweb.owlapi.formats.RDFXMLDocumentFormat;
import org.semanticweb.owlapi.formats.TurtleDocumentFormat;
import org.semanticweb.owlapi.io.FileDocumentSource;
import org.semanticweb.owlapi.model.*;
import org.semanticweb.owlapi.reasoner.InferenceType;
import org.semanticweb.owlapi.reasoner.OWLReasoner;

/**
 * What the benchmark needs of the OWL API and ELK.
 *
 * <pre>
 * classify FILE      load and classify, and no more: this is what is timed
 * count FILE         the same, then print the counts that `elog classify --json` does
 * merge (OUT LEFT RIGHT INCLUSIONS)...   write OWL/XML; INCLUSIONS has a narrower and a broader IRI a line
 * </pre>
 */
public final class OwlApi {
  private static final OWLDataFactory FACTORY = OWLManager.getOWLDataFactory();

  public static void main(String[] arguments) throws Exception {
    switch (arguments[0]) {
      case "classify" -> classify(load(arguments[1]));
      case "count" -> printCounts(classify(load(arguments[1])));
      case "merge" -> {
        for (int at = 1; at < arguments.length; at += 4) {
          merge(arguments[at], arguments[at + 1], arguments[at + 2], arguments[at + 3]);
        }
      }
      default -> throw new IllegalArgumentException(arguments[0]);
    }
    System.exit(0);
  }

  /** Names the syntax, which spares the OWL API from trying every parser in turn. */
  private static OWLOntology load(String path) throws Exception {
    OWLDocumentFormat syntax = new RDFXMLDocumentFormat();
    if (path.endsWith(".obo")) syntax = new OBODocumentFormat();
    if (path.endsWith(".nt")) syntax = new TurtleDocumentFormat();
    if (path.endsWith(".owx")) syntax = new OWLXMLDocumentFormat();
    return OWLManager.createOWLOntologyManager()
        .loadOntologyFromOntologyDocument(new FileDocumentSource(new File(path), syntax));
  }

  private static OWLReasoner classify(OWLOntology ontology) {
    OWLReasoner elk = new ElkReasonerFactory().createReasoner(ontology);
    elk.precomputeInferences(InferenceType.CLASS_HIERARCHY);
    return elk;
  }

  private static void printCounts(OWLReasoner elk) {
    var unsatisfiable = elk.getUnsatisfiableClasses();
    long subsumptions = 0;
    for (OWLClass named : elk.getRootOntology().getClassesInSignature()) {
      if (named.isBuiltIn() || unsatisfiable.contains(named)) continue;
      var above = new java.util.HashSet<>(elk.getSuperClasses(named, false).getFlattened());
      above.addAll(elk.getEquivalentClasses(named).getEntitiesMinus(named));
      above.remove(FACTORY.getOWLThing());
      subsumptions += above.size();
    }
    System.out.println(
        "{\"unsatisfiable\": " + (unsatisfiable.getSize() - 1) + ", \"subsumptions\": " + subsumptions + "}");
  }

  private static void merge(String output, String left, String right, String inclusions) throws Exception {
    OWLOntology merged = OWLManager.createOWLOntologyManager().createOntology();
    for (String path : new String[] {left, right}) {
      merged.addAxioms(load(path).axioms().filter(axiom -> !axiom.isAnnotationAxiom()));
    }
    for (String line : Files.readAllLines(Path.of(inclusions))) {
      String[] pair = line.split("\t");
      for (OWLEntity narrower : merged.getEntitiesInSignature(IRI.create(pair[0]))) {
        for (OWLEntity broader : merged.getEntitiesInSignature(IRI.create(pair[1]))) {
          if (narrower instanceof OWLClass a && broader instanceof OWLClass b) {
            merged.add(FACTORY.getOWLSubClassOfAxiom(a, b));
          } else if (narrower instanceof OWLObjectProperty a && broader instanceof OWLObjectProperty b) {
            merged.add(FACTORY.getOWLSubObjectPropertyOfAxiom(a, b));
          } else if (narrower instanceof OWLDataProperty a && broader instanceof OWLDataProperty b) {
            merged.add(FACTORY.getOWLSubDataPropertyOfAxiom(a, b));
          }
        }
      }
    }
    try (var stream = new java.io.BufferedOutputStream(Files.newOutputStream(Path.of(output)))) {
      merged.saveOntology(new OWLXMLDocumentFormat(), stream);
    }
  }
}
