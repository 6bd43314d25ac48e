package comove.cli.internal.console;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import comove.backend.Progress;
import java.io.ByteArrayOutputStream;
import java.io.InputStream;
import java.io.PrintStream;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;

class ProgressBarTest {
  private final ByteArrayOutputStream screen = new ByteArrayOutputStream();

  @Test
  void appearsOnlyForLongWorkAndIsErasedAtItsEnd() {
    var clock = new AtomicLong();
    var bar = new ProgressBar(new PrintStream(screen, true, UTF_8), clock::get);
    bar.update("EM", 1, 10);
    assertThat(screen.size()).isZero();
    clock.set(600_000_000);
    bar.update("EM", 5, 10);
    bar.update("EM", 6, 10);
    bar.update("EM", 10, 10);
    String line = "EM [###############...............] 5/10";
    assertThat(screen.toString(UTF_8))
        .isEqualTo("\r" + line + "\r" + " ".repeat(line.length()) + "\r");
  }

  @Test
  void isDrawnOnlyWhenTheErrorStreamIsATerminal() {
    assertThat(Console.of(InputStream.nullInputStream(), screen, screen, true, false).progress())
        .isSameAs(Progress.NONE);
    assertThat(Console.of(InputStream.nullInputStream(), screen, screen, false, true).progress())
        .isInstanceOf(ProgressBar.class);
  }
}
