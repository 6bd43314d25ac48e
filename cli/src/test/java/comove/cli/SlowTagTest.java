package comove.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;

/**
 * Jupiter and jqwik each have a {@code Tag}. Neither honours the other's, and jqwik even skips, in
 * every run, a property that has Jupiter's.
 */
class SlowTagTest {
  private static final Pattern DECLARATION =
      Pattern.compile("(?m)^ *@(?s:.*?)^ *(?:\\w+ )*(class|void|boolean|Stream)\\b");

  private enum Engine {
    JUPITER("org.junit.jupiter.api", "Test|ParameterizedTest|RepeatedTest|TestFactory"),
    JQWIK("net.jqwik.api", "Property|Example");

    private final String api;
    private final Pattern test;

    Engine(String api, String tests) {
      this.api = api;
      test = Pattern.compile("@(" + tests + ")\\b");
    }

    boolean ignoresTag(String annotations, String tests, String source) {
      boolean own =
          annotations.contains("@" + api + ".Tag(")
              || (annotations.contains("@Tag(") && source.contains("import " + api + ".Tag;"));
      return !own && annotations.contains("Tag(\"slow\")") && test.matcher(tests).find();
    }
  }

  private static boolean hasIgnoredTag(String source) {
    for (Matcher found = DECLARATION.matcher(source); found.find(); ) {
      String tests = found.group(1).equals("class") ? source.substring(found.end()) : found.group();
      for (Engine engine : Engine.values()) {
        if (engine.ignoresTag(found.group(), tests, source)) {
          return true;
        }
      }
    }
    return false;
  }

  @Test
  void everySlowTestHasTheTagOfItsEngine() throws Exception {
    for (String module : ModuleGraph.all()) {
      for (Path file : ModuleGraph.sources(module + "/src/test")) {
        assertThat(hasIgnoredTag(Files.readString(file)))
            .as("%s needs jqwik's Tag on a property, and Jupiter's on a test", file)
            .isFalse();
      }
    }
  }

  @Test
  void theOtherEnginesTagIsFound() {
    String jupiters = "import org.junit.jupiter.api.Tag;\n@Tag(\"slow\")\n";
    String jqwiks = "@net.jqwik.api.Tag(\"slow\")\n";
    assertThat(hasIgnoredTag(jupiters + "@Property\nvoid a() {}")).isTrue();
    assertThat(hasIgnoredTag(jupiters + "class A {\n@Property\nvoid a() {}}")).isTrue();
    assertThat(hasIgnoredTag(jqwiks + "@Test\nvoid a() {}")).isTrue();
    assertThat(hasIgnoredTag(jqwiks + "@Property\nvoid a() {}\n@Test\nvoid b() {}")).isFalse();
    assertThat(hasIgnoredTag(jupiters + "@Test\nvoid a() {}\n@Property\nvoid b() {}")).isFalse();
  }
}
