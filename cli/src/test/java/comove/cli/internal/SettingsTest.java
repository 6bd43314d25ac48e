package comove.cli.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.source.tree.BinaryTree;
import com.sun.source.tree.CompilationUnitTree;
import com.sun.source.tree.ExpressionTree;
import com.sun.source.tree.LiteralTree;
import com.sun.source.tree.MethodInvocationTree;
import com.sun.source.tree.Tree;
import com.sun.source.util.JavacTask;
import com.sun.source.util.TreeScanner;
import comove.backend.BackendUnavailableException;
import comove.cli.internal.console.Flags;
import comove.model.internal.Method;
import comove.panel.Setting;
import java.io.IOException;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.ServiceLoader;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * The library names settings and never flags, and each setting exists in the command and in Java.
 */
class SettingsTest {
  private static final Set<String> FRONT_ENDS = Set.of("cli", "benchmarks", "examples");

  /** A flag that is not the JVM's or NVRTC's, the launcher's variable, or a command. */
  private static final Pattern COMMANDS_WORDS =
      Pattern.compile(
          "(?<![\\w-])--(?!add-modules|std=|gpu-architecture)[a-z]|JAVA_OPTS|\\bcomove [a-z]");

  private static final List<Path> LIBRARY = new ArrayList<>();

  @BeforeAll
  static void findTheSources() throws IOException {
    try (Stream<Path> modules = Files.list(ManualPage.ROOT)) {
      for (Path module : modules.toList()) {
        Path sources = module.resolve("src/main/java");
        if (Files.isDirectory(sources) && !FRONT_ENDS.contains(name(module))) {
          try (Stream<Path> files = Files.walk(sources)) {
            files.filter(file -> name(file).endsWith(".java")).forEach(LIBRARY::add);
          }
        }
      }
    }
  }

  private static String name(Path file) {
    return String.valueOf(file.getFileName());
  }

  @Test
  void theLibraryHoldsNoFlagAndFormatsItsMessagesSoundly() throws IOException {
    List<Path> suspects = new ArrayList<>();
    Pattern suspect = Pattern.compile(COMMANDS_WORDS + "|Setting\\.|Message|InputException\\.of");
    for (Path file : LIBRARY) {
      if (suspect.matcher(Files.readString(file)).find()) {
        suspects.add(file);
      }
    }
    assertThat(suspects).hasSizeGreaterThan(40);
    assertThat(faults(suspects)).isEmpty();
  }

  @Test
  void theSearchFindsEachKindOfFault(@TempDir Path folder) throws IOException {
    String source =
        """
        class Faulty { void f() {
          g("use --drop"); g("run comove fit"); g("use " + Setting.DROP);
          Message.of(name + " %s", x); InputException.of("%s or %s", x); notes.say("%d%%", x);
        } }
        """;
    assertThat(faults(List.of(Files.writeString(folder.resolve("Faulty.java"), source))))
        .hasSize(5);
  }

  private static List<String> faults(List<Path> files) throws IOException {
    var compiler = ToolProvider.getSystemJavaCompiler();
    List<String> faults = new ArrayList<>();
    try (var manager = compiler.getStandardFileManager(null, null, UTF_8)) {
      var sources = manager.getJavaFileObjectsFromPaths(files);
      var task = (JavacTask) compiler.getTask(null, manager, null, null, null, sources);
      for (CompilationUnitTree unit : task.parse()) {
        new Search(unit.getSourceFile().getName(), faults).scan(unit, true);
      }
    }
    return faults;
  }

  private static final class Search extends TreeScanner<Boolean, Boolean> {
    private final String file;
    private final List<String> faults;

    Search(String file, List<String> faults) {
      this.file = file;
      this.faults = faults;
    }

    private void refuse(boolean faulty, Tree tree, String remedy) {
      if (faulty) {
        faults.add(file + ": " + tree + ": " + remedy);
      }
    }

    @Override
    public Boolean visitLiteral(LiteralTree tree, Boolean unused) {
      refuse(COMMANDS_WORDS.matcher("" + tree.getValue()).find(), tree, "name a Setting instead");
      return true;
    }

    @Override
    public Boolean visitBinary(BinaryTree tree, Boolean unused) {
      refuse(
          tree.getKind() == Tree.Kind.PLUS
              && Stream.of(tree.getLeftOperand(), tree.getRightOperand())
                  .anyMatch(side -> side.toString().matches("(?s)(Setting\\.|Message\\.of).*")),
          tree,
          "+ loses the setting; pass it to Message.of");
      return super.visitBinary(tree, unused);
    }

    @Override
    public Boolean visitMethodInvocation(MethodInvocationTree tree, Boolean unused) {
      List<? extends ExpressionTree> arguments = tree.getArguments();
      if (tree.getMethodSelect().toString().matches("(Message|InputException)\\.of|\\w+\\.say")) {
        // The parser has joined literals. A plain name is a constant, a failure or a passed format.
        if (arguments.get(0) instanceof LiteralTree format) {
          long wanted = format.toString().replace("%%", "").chars().filter(c -> c == '%').count();
          refuse(wanted != arguments.size() - 1, tree, "the arguments do not fit the format");
        } else {
          refuse(arguments.get(0) instanceof BinaryTree, tree, "the format must be a constant");
        }
      }
      return super.visitMethodInvocation(tree, unused);
    }
  }

  private static List<Setting> settings() throws IllegalAccessException {
    List<Setting> settings = new ArrayList<>();
    for (Field field : Setting.class.getFields()) {
      settings.add((Setting) field.get(null));
    }
    assertThat(settings).contains(Setting.DROP);
    return settings;
  }

  @Test
  void everySettingIsAnOptionOfTheCommand() throws IllegalAccessException {
    Set<String> options = new TreeSet<>();
    Comove.parser()
        .getSubcommands()
        .values()
        .forEach(command -> options.addAll(command.getCommandSpec().optionsMap().keySet()));
    assertThat(settings().stream().map(Flags.WORDING::words)).isSubsetOf(options);
  }

  @Test
  void everySettingIsAPublicMethodAndEveryMethodAPublicClass() throws Exception {
    Set<String> names = new TreeSet<>();
    for (Path file : LIBRARY) {
      String type =
          file.toString().replaceAll(".*java.(comove.*)\\.java", "$1").replaceAll("[/\\\\]", ".");
      if (!type.matches(".*(\\.internal\\.|-info|\\.spark\\.).*")) {
        addNames(Class.forName(type, false, getClass().getClassLoader()), names);
      }
    }
    assertThat(settings().stream().map(setting -> setting.toString().replaceAll("\\(.*", "")))
        .allMatch(names::contains);
    assertThat(ServiceLoader.load(Method.class))
        .isNotEmpty()
        .allMatch(method -> names.contains(Setting.method(method.name()).toString()));
  }

  /** A public class, its methods and its builder's after its name, and its builder's alone. */
  private static void addNames(Class<?> type, Set<String> names) {
    if (Modifier.isPublic(type.getModifiers())) {
      String owner = type.getSimpleName();
      names.add(owner);
      Stream.of(type.getMethods()).forEach(method -> names.add(owner + "." + method.getName()));
      Stream.of(type.getClasses())
          .filter(nested -> nested.getSimpleName().equals("Builder"))
          .flatMap(builder -> Stream.of(builder.getMethods()))
          .forEach(
              method -> names.addAll(List.of(method.getName(), owner + "." + method.getName())));
    }
  }

  @Test
  void theCommandPassesOptionsOfTheJvmThroughItsLauncher() {
    assertThat(Flags.WORDING.words(Setting.jvm("-Xmx4g"))).isEqualTo("JAVA_OPTS=-Xmx4g");
    assertThat(Flags.WORDING.message(new BackendUnavailableException("b", "-Dx", "-Dy helps")))
        .isEqualTo("the b backend cannot run: -Dx; JAVA_OPTS=-Dy helps");
  }
}
