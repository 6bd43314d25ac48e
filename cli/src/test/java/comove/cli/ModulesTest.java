package comove.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import javax.lang.model.SourceVersion;
import org.junit.jupiter.api.Test;

/** What the jars need in order to stand on the module path. {@code .ci/package} runs them there. */
class ModulesTest {
  private static final Path ROOT = Path.of(System.getProperty("comove.root"));

  private static List<String> inPom(String module, String element) throws IOException {
    return Pattern.compile("<" + Pattern.quote(element) + ">([^<]*)<")
        .matcher(Files.readString(ROOT.resolve(module).resolve("pom.xml")))
        .results()
        .map(found -> found.group(1))
        .toList();
  }

  @Test
  void eachJarHasALegalModuleNameOfItsOwn() throws IOException {
    assertThat(inPom("", "Automatic-Module-Name")).containsExactly("${module.name}");
    Map<String, String> owners = new HashMap<>();
    for (String module : inPom("", "module")) {
      String name =
          Stream.concat(inPom(module, "module.name").stream(), inPom("", "module.name").stream())
              .findFirst()
              .orElseThrow()
              .replace("${project.artifactId}", module);
      assertThat(name).as("module.name in %s/pom.xml", module).matches(SourceVersion::isName);
      assertThat(owners.put(name, module)).as("the other module named %s", name).isNull();
    }
  }

  @Test
  void noPackageIsSplitBetweenJars() throws IOException {
    Map<Path, String> owners = new HashMap<>();
    for (String module : inPom("", "module")) {
      Path main = ROOT.resolve(module).resolve("src/main");
      if (!Files.isDirectory(main)) {
        continue;
      }
      try (Stream<Path> files = Files.walk(main)) {
        for (Path file : files.filter(one -> one.toString().endsWith(".java")).toList()) {
          Path folder = file.getParent().subpath(main.getNameCount() + 1, file.getNameCount() - 1);
          assertThat(owners.computeIfAbsent(folder, any -> module))
              .as("the module of %s", folder)
              .isEqualTo(module);
        }
      }
    }
    assertThat(owners).containsEntry(Path.of("comove/backend"), "backend-api");
  }
}
