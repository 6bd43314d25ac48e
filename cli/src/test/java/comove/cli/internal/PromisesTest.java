package comove.cli.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/** The public types and the commands keep what each release promised, and the check can fail. */
class PromisesTest {
  /** A type before and after a change, and what the check says; nothing if the change is safe. */
  private record Change(String before, String after, String complaint) {}

  private static final List<Change> CHANGES =
      List.of(
          new Change("public class A {}", "class A {}", "is gone"),
          new Change("public class A {}", "public final class A {}", "no longer is open"),
          new Change("public class A {}", "public abstract class A {}", "can be constructed"),
          new Change("public class A {}", "public class A<T> {}", "no longer is a class"),
          new Change("public class A implements Cloneable {}", "public class A {}", "Cloneable"),
          new Change("public enum A { X, Y }", "public enum A { X }", "has static A Y"),
          new Change("public record A(int x) {}", "public record A(int x, int y) {}", "new(int)"),
          new Change("public interface A {}", "public interface A { void f(); }", "now requires f"),
          new Change("public interface A {}", "public interface A extends Runnable {}", "run()"),
          inInterface("default void f() {}", "void f();", "now requires f()"),
          inInterface("int N = 1;", "int N = 2;", "N = 1"),
          inInterface("void f();", "", "has void f()"),
          inInterface("int f();", "long f();", "has int f()"),
          inInterface("void f(int... x);", "void f(int[] x);", "f(int...)"),
          inInterface("void f();", "void f() throws Exception;", "has void f()"),
          inInterface("Iterable<String> f();", "Iterable<Long> f();", "Iterable<String>"),
          inInterface("<T> void f(T x);", "<T extends Number> void f(T x);", "T extends Object"),
          inClass("public void f() {}", "public static void f() {}", "has void f()"),
          inClass("public void f() {}", "protected void f() {}", "has void f()"),
          inClass("public void f() {}", "public final void f() {}", "override f()"),
          inClass("protected void f() {}", "void f() {}", "gives subtypes void f()"),
          inClass("public int x;", "public final int x = 0;", "assign x"),
          inClass("protected void f() {}", "public void f() {} public int x;", ""),
          inInterface("void f();", "default void f() {} default void g() {}", ""),
          new Change("public enum A { X }", "public enum A { X, Y }", ""),
          new Change("public final class A {}", "public class A implements Cloneable {}", ""));

  private static Change inInterface(String before, String after, String complaint) {
    String head = "public interface A {";
    return new Change(head + before + "}", head + after + "}", complaint);
  }

  private static Change inClass(String before, String after, String complaint) {
    return new Change(
        "public class A {" + before + "}", "public class A {" + after + "}", complaint);
  }

  @Test
  void everyReleasesPromisesAreKept() throws IOException {
    List<Path> listings;
    try (Stream<Path> files = Files.list(ManualPage.ROOT.resolve("cli/src/test/releases"))) {
      listings = files.sorted().toList();
    }
    assertThat(listings).isNotEmpty();
    for (Path listing : listings) {
      Promises released = Promises.read(listing);
      assertThat(released.subjects()).contains("comove.panel.Panel", "comove fit");
      Promises now = new Promises();
      released.subjects().forEach(now::addType);
      CommandFacts.add(Comove.parser().getCommandSpec(), now);
      assertThat(released.brokenBy(now)).as("the broken promises of %s", listing).isEmpty();
    }
  }

  @Test
  void aChangeToATypeIsReportedExactlyWhenItBreaksAProgram(@TempDir Path folder) throws Exception {
    List<String> arguments = new ArrayList<>(List.of("-proc:none", "-cp", folder.toString()));
    for (int i = 0; i < 2 * CHANGES.size(); i++) {
      Change change = CHANGES.get(i / 2);
      Path file = Files.createDirectory(folder.resolve("p" + i)).resolve("A.java");
      String source = "package p" + i + "; " + (i % 2 == 0 ? change.before() : change.after());
      arguments.add(Files.writeString(file, source).toString());
    }
    var compiler = ToolProvider.getSystemJavaCompiler();
    assertThat(compiler.run(null, null, null, arguments.toArray(String[]::new))).isZero();
    try (var loader = new URLClassLoader(new URL[] {folder.toUri().toURL()})) {
      for (int i = 0; i < CHANGES.size(); i++) {
        Change change = CHANGES.get(i);
        List<String> broken = sample(loader, 2 * i).brokenBy(sample(loader, 2 * i + 1));
        if (change.complaint().isEmpty()) {
          assertThat(broken).as("%s", change).isEmpty();
        } else {
          assertThat(broken).as("%s", change).anyMatch(line -> line.contains(change.complaint()));
        }
      }
    }
  }

  private static Promises sample(ClassLoader loader, int number) throws ClassNotFoundException {
    Promises promises = new Promises();
    String prefix = "p" + number + ".";
    for (String fact : TypeFacts.of(loader.loadClass(prefix + "A"))) {
      promises.add("A", fact.replace(prefix, ""));
    }
    return promises;
  }

  @Test
  void aChangeToACommandIsReportedExactlyWhenItBreaksAScript() {
    Promises before = fit(method("em", "pca"));
    assertThat(before.brokenBy(fit(method("em", "pca", "gibbs"), OptionSpec.builder("--new"))))
        .isEmpty();
    assertThat(before.brokenBy(new Promises())).contains("comove fit is gone");
    assertThat(before.brokenBy(fit())).contains("comove fit no longer takes --method with a value");
    assertThat(before.brokenBy(fit(method("em"))))
        .containsExactly("comove fit no longer takes --method with pca");
    assertThat(before.brokenBy(fit(method("em", "pca").required(true))))
        .containsExactly("comove fit now requires --method");
  }

  private static OptionSpec.Builder method(String... values) {
    return OptionSpec.builder("--method").type(String.class).completionCandidates(List.of(values));
  }

  private static Promises fit(OptionSpec.Builder... options) {
    CommandSpec fit = CommandSpec.create();
    Stream.of(options).forEach(option -> fit.addOption(option.build()));
    Promises promises = new Promises();
    CommandFacts.add(CommandSpec.create().name("comove").addSubcommand("fit", fit), promises);
    return promises;
  }
}
