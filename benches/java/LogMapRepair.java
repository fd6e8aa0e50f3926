import java.io.File;
import org.semanticweb.owlapi.model.OWLOntology;
import uk.ac.ox.krr.logmap2.LogMap2_RepairFacility;
import uk.ac.ox.krr.logmap2.OntologyLoader;
import uk.ac.ox.krr.logmap2.oaei.reader.MappingsReaderManager;

/**
 * Repairs an alignment with LogMap: LEFT RIGHT ALIGNMENT OUTPUT_PREFIX.
 *
 * <p>LogMap's own DEBUGGER command first weakens every mapping below 0.98, so this calls the repair directly.
 */
public final class LogMapRepair {
  public static void main(String[] arguments) throws Exception {
    var mappings = new MappingsReaderManager(arguments[2], "RDF").getMappingObjects();
    String output = new File(arguments[3]).getAbsolutePath();
    new LogMap2_RepairFacility(load(arguments[0]), load(arguments[1]), mappings, false, false, false, output);
    System.exit(0);
  }

  private static OWLOntology load(String path) throws Exception {
    return new OntologyLoader(new File(path).toURI().toString()).getOWLOntology();
  }
}
