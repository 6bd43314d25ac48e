package comove.cli;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import javax.xml.parsers.DocumentBuilderFactory;
import javax.xml.xpath.XPathConstants;
import javax.xml.xpath.XPathFactory;
import org.w3c.dom.NodeList;

/** The arrows between modules, as docs/architecture.md draws them and as the poms declare them. */
final class ModuleGraph {
  static final Path ROOT = Path.of(System.getProperty("comove.root"));

  private static final String COMPILED = "-->";
  private static final String AT_RUN_TIME = "-.->";
  private static final String OPTIONAL = "-->|launcher only|";
  private static final Pattern ARROWS = Pattern.compile("(\\S+) (-\\.?->(?:\\|.*\\|)?) (.+)");
  private static final String USED = "/project/dependencies/dependency[not(scope='test')]";

  private ModuleGraph() {}

  static String page() throws IOException {
    return Files.readString(ROOT.resolve("docs/architecture.md"));
  }

  /** Each arrow of the diagram, as in {@code cli --> models}. Any other line is kept as it is. */
  static List<String> drawn() throws IOException {
    String diagram = page().split("```mermaid\\Rflowchart TD\\R|```", 3)[1];
    List<String> arrows = new ArrayList<>();
    for (String line : diagram.lines().map(String::strip).toList()) {
      Matcher parts = ARROWS.matcher(line);
      if (!parts.matches()) {
        arrows.add(line);
        continue;
      }
      for (String target : parts.group(3).split(" & ", -1)) {
        arrows.add(String.join(" ", parts.group(1), parts.group(2), target));
      }
    }
    return arrows;
  }

  /** Each dependency of one module on another, but for its tests', in the diagram's notation. */
  static List<String> declared() throws Exception {
    List<String> arrows = new ArrayList<>();
    for (String module : all()) {
      arrows.addAll(arrows(module, COMPILED, "not(scope='runtime' or optional='true')"));
      arrows.addAll(arrows(module, AT_RUN_TIME, "scope='runtime'"));
      arrows.addAll(arrows(module, OPTIONAL, "optional='true'"));
    }
    return arrows;
  }

  private static List<String> arrows(String module, String arrow, String condition)
      throws Exception {
    return inPom(module, USED + "[groupId='comove'][" + condition + "]/artifactId").stream()
        .map(target -> String.join(" ", module, arrow, target))
        .toList();
  }

  static List<String> all() throws Exception {
    return inPom("", "/project/modules/module");
  }

  /** The artifacts that our poms pass on to a project which depends on this module. */
  static Set<String> broughtBy(String module) throws Exception {
    String passedOn = USED + "[not(scope='provided' or optional='true')]";
    Set<String> artifacts = new TreeSet<>(inPom(module, passedOn + "/artifactId"));
    for (String ours : inPom(module, passedOn + "[groupId='comove']/artifactId")) {
      artifacts.addAll(broughtBy(ours));
    }
    return artifacts;
  }

  private static List<String> inPom(String module, String path) throws Exception {
    Path pom = ROOT.resolve(module).resolve("pom.xml");
    var document = DocumentBuilderFactory.newInstance().newDocumentBuilder().parse(pom.toFile());
    var nodes =
        (NodeList)
            XPathFactory.newInstance().newXPath().evaluate(path, document, XPathConstants.NODESET);
    return IntStream.range(0, nodes.getLength())
        .mapToObj(i -> nodes.item(i).getTextContent())
        .toList();
  }

  /** The Java files under a folder of the checkout; none if there is no such folder. */
  static List<Path> sources(String folder) throws IOException {
    if (!Files.isDirectory(ROOT.resolve(folder))) {
      return List.of();
    }
    try (var files = Files.walk(ROOT.resolve(folder))) {
      return files.filter(file -> file.toString().endsWith(".java")).toList();
    }
  }
}
