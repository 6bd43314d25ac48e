package comove.cli.internal.console;

import comove.backend.Progress;
import java.io.PrintStream;
import java.util.function.LongSupplier;

/** One line that is redrawn in place. Work that ends within half a second never shows it. */
final class ProgressBar implements Progress {
  private static final long DELAY = 500_000_000;
  private static final long INTERVAL = 100_000_000;
  private static final int WIDTH = 30;

  private final PrintStream terminal;
  private final LongSupplier nanoseconds;
  private long due;
  private int shown;

  ProgressBar(PrintStream terminal, LongSupplier nanoseconds) {
    this.terminal = terminal;
    this.nanoseconds = nanoseconds;
    due = nanoseconds.getAsLong() + DELAY;
  }

  @Override
  public synchronized void update(String task, long done, long total) {
    long now = nanoseconds.getAsLong();
    if (done >= total) {
      erase();
    } else if (now - due >= 0) {
      due = now + INTERVAL;
      int filled = (int) (WIDTH * done / total);
      String line =
          task + " [" + "#".repeat(filled) + ".".repeat(WIDTH - filled) + "] " + done + "/" + total;
      terminal.print("\r" + line + " ".repeat(Math.max(0, shown - line.length())));
      terminal.flush();
      shown = line.length();
    }
  }

  synchronized void erase() {
    if (shown > 0) {
      terminal.print("\r" + " ".repeat(shown) + "\r");
      terminal.flush();
      shown = 0;
    }
  }
}
