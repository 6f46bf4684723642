import java.io.*;
import java.util.*;
import org.apache.ivy.core.module.descriptor.*;
import org.apache.ivy.core.module.id.ModuleRevisionId;
import org.apache.ivy.core.report.*;
import org.apache.ivy.core.resolve.ResolveOptions;
import org.apache.ivy.plugins.latest.*;

/** Asks Apache Ivy many questions in one JVM: one to a line, with tabs between the words. */
class Ivy {
  record Revision(String getRevision, long getLastModified) implements ArtifactInfo {}

  public static void main(String[] args) throws Exception {
    var answers = System.out;
    System.setOut(System.err);
    var ivy = org.apache.ivy.Ivy.newInstance();
    ivy.configure(new File(args[0]));
    for (String line : new BufferedReader(new InputStreamReader(System.in)).lines().toList()) {
      String[] words = line.split("\t");
      answers.println(switch (words[0]) {
        case "order" -> Integer.signum(new LatestRevisionStrategy().getComparator()
            .compare(new Revision(words[1], 0), new Revision(words[2], 0)));
        case "match" -> ivy.getSettings().getVersionMatcher().accept(
            ModuleRevisionId.newInstance("o", "m", words[1]), ModuleRevisionId.newInstance("o", "m", words[2]));
        default -> resolve(ivy, words[1], words[2]);
      });
    }
  }

  static String resolve(org.apache.ivy.Ivy ivy, String file, String configuration) throws Exception {
    var options = new ResolveOptions().setConfs(new String[] {configuration}).setOutputReport(false);
    ResolveReport report;
    try {
      report = ivy.resolve(new File(file), options);
    } catch (org.apache.ivy.plugins.conflict.StrictConflictException refusal) {
      return "error";
    }
    if (report.hasError()) return "error";
    var files = new TreeSet<String>();
    for (ArtifactDownloadReport each : report.getAllArtifactsReports()) {
      Artifact artifact = each.getArtifact();
      String classifier = artifact.getExtraAttribute("classifier");
      String name = artifact.getName() + (classifier == null ? "" : "-" + classifier);
      files.add(artifact.getModuleRevisionId().getRevision() + "/" + name + "." + artifact.getExt());
    }
    return String.join(" ", files);
  }
}
