package comove.benchmarks.speed;

import static comove.benchmarks.speed.Cells.atLeast;
import static comove.benchmarks.speed.Cells.header;
import static comove.benchmarks.speed.Cells.megabytes;
import static comove.benchmarks.speed.Cells.ratio;
import static comove.benchmarks.speed.Cells.row;
import static comove.benchmarks.speed.Cells.time;

import comove.benchmarks.RealData;
import comove.model.internal.json.JsonObject;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/**
 * Times {@code irf --refit full} on {@code examples/monetary.args} as a process, beside release 1.
 *
 * <p>{@code benchmarks/run speed.Refitting RELEASE_1 [DRAWS [ROUNDS]]}, where the first argument is
 * a checkout of release 1. Each side fits the model itself, with its defaults. It needs the real
 * data, and prints a row for each round.
 */
public final class Refitting {
  private static final int DRAWS = 2000;
  private static final double TARGET = 3;

  private Refitting() {}

  public static void main(String[] args) throws IOException {
    if (args.length == 0) {
      throw new IllegalArgumentException("name a checkout of release 1");
    }
    int draws = args.length > 1 ? Integer.parseInt(args[1]) : DRAWS;
    int rounds = args.length > 2 ? Integer.parseInt(args[2]) : 1;
    Path scratch = Files.createDirectories(Peers.ROOT.resolve("benchmarks/target/speed"));
    Side earlier = new Side(Path.of(args[0]), scratch.resolve("refits-release-1"));
    Side current = new Side(Peers.ROOT, scratch.resolve("refits"));
    earlier.fit();
    current.fit();
    header("draws", "release 1", "its peak memory", "now", "peak memory", "ratio", "target");
    for (int round = 0; round < rounds; round++) {
      JsonObject before = earlier.refit(draws);
      JsonObject now = current.refit(draws);
      double faster = before.number("processSeconds") / now.number("processSeconds");
      row(
          String.valueOf(draws),
          time(before.number("processSeconds")),
          megabytes(WholeFits.peak(before)),
          time(now.number("processSeconds")),
          megabytes(WholeFits.peak(now)),
          ratio(faster),
          draws == DRAWS ? atLeast(faster, TARGET) : "");
    }
  }

  private record Side(Path root, Path run) {
    /** This also builds the command, if need be. */
    void fit() throws IOException {
      Peers.run(
          "measure.py",
          root.resolve("bin/comove"),
          "fit",
          RealData.file("fred-md/2020-02.csv"),
          RealData.file("fred-qd/2020-02.csv") + "#GDPC1",
          List.of("--sheet", RealData.file("fred-md/slow.csv"), "--out", run),
          "@" + root.resolve("examples/monetary.args"));
    }

    JsonObject refit(int draws) throws IOException {
      return Peers.run(
          "measure.py",
          root.resolve("bin/comove"),
          List.of("irf", run, "--shock", "FEDFUNDS", "--levels", "--refit", "full"),
          List.of("--draws", draws, "--out", run + ".csv"));
    }
  }
}
