package comove.cli.internal;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.jar.JarFile;
import java.util.stream.Stream;

/**
 * What users may rely on: facts about each public type and each command. A later version keeps the
 * promises if every fact still holds, and nothing more is required of a caller or an implementer.
 */
final class Promises {
  /** The subject's requirements bind users: they implement the type, or call the command. */
  static final String OPEN = "is open to users";

  /** Starts a fact that users must meet, so that one may go but none may come. */
  static final String REQUIRES = "requires ";

  private static final String INDENT = "  ";

  private final Map<String, Set<String>> facts = new TreeMap<>();

  /** Prints the promises of the jars of a built release, which must be on the class path too. */
  public static void main(String[] jars) throws Exception {
    Promises promises = new Promises();
    for (String jar : jars) {
      try (JarFile file = new JarFile(jar)) {
        file.stream()
            .map(entry -> entry.getName().replace('/', '.'))
            .filter(
                name -> name.matches("comove\\.[\\w.$]+\\.class") && !name.contains(".internal."))
            .forEach(name -> promises.addType(name.replaceFirst("\\.class$", "")));
      }
    }
    CommandFacts.add(Comove.parser().getCommandSpec(), promises);
    promises.facts.forEach(
        (subject, known) -> {
          System.out.println(subject);
          known.forEach(fact -> System.out.println(INDENT + fact));
        });
  }

  /** Reads what {@link #main} printed. */
  static Promises read(Path listing) throws IOException {
    Promises promises = new Promises();
    String subject = "";
    for (String line : Files.readAllLines(listing)) {
      if (line.startsWith(INDENT)) {
        promises.add(subject, line.substring(INDENT.length()));
      } else {
        subject = line;
      }
    }
    return promises;
  }

  void add(String subject, String fact) {
    facts.computeIfAbsent(subject, any -> new TreeSet<>()).add(fact);
  }

  /** Adds the facts of a type, if it exists and is public. */
  void addType(String name) {
    try {
      Class<?> type = Class.forName(name, false, Promises.class.getClassLoader());
      TypeFacts.of(type).forEach(fact -> add(name, fact));
    } catch (ClassNotFoundException gone) {
      // It has no facts, which brokenBy reports.
    }
  }

  Stream<String> subjects() {
    return facts.keySet().stream();
  }

  /** One line for each of these promises that a later version does not keep. */
  List<String> brokenBy(Promises later) {
    List<String> broken = new ArrayList<>();
    facts.forEach(
        (subject, before) -> {
          Set<String> after = later.facts.get(subject);
          if (after == null) {
            broken.add(subject + " is gone");
            return;
          }
          before.stream()
              .filter(fact -> !fact.startsWith(REQUIRES) && !after.contains(fact))
              .forEach(fact -> broken.add(subject + " no longer " + fact));
          after.stream()
              .filter(
                  fact ->
                      fact.startsWith(REQUIRES) && before.contains(OPEN) && !before.contains(fact))
              .forEach(fact -> broken.add(subject + " now " + fact));
        });
    return broken;
  }
}
