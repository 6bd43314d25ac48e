package comove.benchmarks.speed;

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
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.Function;

/**
 * Times whole commands as processes on every core, in turn with another checkout.
 *
 * <p>{@code benchmarks/run speed.Commands OTHER [us-ar1] [vintages] [refits] [large]}. Each side
 * works on runs that it fitted itself. All jobs but {@code large} need the real data. If a {@code
 * simulated.parquet} lies beside the CSV of {@code large}, it is timed too.
 */
public final class Commands {
  private static final List<String> JOBS = List.of("us-ar1", "vintages", "refits", "large");

  private final Path scratch;
  private final List<Path> checkouts;

  private Commands(Path scratch, Path other) {
    this.scratch = scratch;
    checkouts = List.of(other, Peers.ROOT);
  }

  public static void main(String[] args) throws IOException {
    List<String> jobs = args.length > 1 ? List.of(args).subList(1, args.length) : JOBS;
    if (args.length == 0 || !JOBS.containsAll(jobs)) {
      throw new IllegalArgumentException("name another checkout, and any of " + JOBS);
    }
    Path scratch = Files.createDirectories(Peers.ROOT.resolve("benchmarks/target/speed"));
    Commands commands = new Commands(scratch, Path.of(args[0]));
    // This builds each side and its cache of classes, if need be.
    commands.rounds(1, run -> List.of("--version"));
    header("command", "time", "peak memory", "the other's time", "its memory", "ratio");
    for (String job : jobs) {
      switch (job) {
        case "us-ar1" -> commands.unitedStates();
        case "vintages" -> commands.vintages();
        case "refits" -> commands.refits();
        default -> commands.large();
      }
    }
  }

  private static List<Object> fred() {
    return List.of(
        RealData.file("fred-md/2020-02.csv"), RealData.file("fred-qd/2020-02.csv") + "#GDPC1");
  }

  private void unitedStates() throws IOException {
    String model = "--start 1960-01 --end 2019-12 --factors 8 --lags 2 --idiosyncratic ar1";
    print("`fit` of `us-ar1`", 7, run -> List.of("fit", fred(), words(model), "--out", run));
  }

  private void vintages() throws IOException {
    for (String archive : List.of("fred-md", "gdp")) {
      Peers.run(
          "measure.py",
          "tar",
          "xf",
          RealData.file("real-time/" + archive + ".tar.xz"),
          "-C",
          scratch);
    }
    List<Object> folders = List.of(scratch.resolve("fred-md"), scratch.resolve("gdp") + "#GDPC1");
    String options =
        "--target GDPC1 --transform GDPC1=5 --start 1985-01 --factors 4 --periods 2002Q1:2019Q4"
            + " --horizons 0:2 --refit-every 3 --first-release";
    print("`backtest` on real vintages", 3, run -> List.of("backtest", folders, words(options)));
  }

  private void refits() throws IOException {
    List<Object> sheet = List.of("--sheet", RealData.file("fred-md/slow.csv"));
    for (int side = 0; side < checkouts.size(); side++) {
      // The other side may not know an option that today's example has.
      String model = "@" + checkouts.get(side).resolve("examples/monetary.args");
      measure(side, run -> List.of("fit", fred(), sheet, model, "--out", run));
    }
    String options = "--shock FEDFUNDS --levels --refit full --draws 2000";
    print("`irf --refit full --draws 2000`", 1, run -> List.of("irf", run, words(options)));
  }

  private void large() throws IOException {
    Path folder = scratch.resolve("large");
    Path data = folder.resolve("simulated.csv");
    if (!Files.exists(data)) {
      String design =
          "simulate banbura-modugno --series 100000 --periods 600 --factors 10 --missing 0.1"
              + " --error-persistence 0.5";
      Peers.run("measure.py", Peers.ROOT.resolve("bin/comove"), words(design), "--out", folder);
    }
    List<String> model = words("--factors 10 --idiosyncratic ar1");
    Path parquet = folder.resolve("simulated.parquet");
    if (Files.exists(parquet)) {
      // The other side reads the CSV, since it may not know Parquet.
      Function<Path, Path> input = run -> run.equals(run(0)) ? data : parquet;
      print(
          "`fit` of `large` from Parquet",
          3,
          run -> List.of("fit", input.apply(run), model, "--out", run));
    }
    print("`fit` of `large`", 3, run -> List.of("fit", data, model, "--out", run));
    print("its `forecast` of one series", 3, run -> List.of("forecast", run, "--series", "X1"));
    for (String refit : List.of("", " --refit var")) {
      List<String> bands = words("--shock F1 --draws 1000 --horizon 24" + refit);
      print("its `irf" + refit + "`", 1, run -> List.of("irf", run, bands, "--out", run + ".csv"));
    }
    print("its `report`", 1, run -> List.of("report", run));
  }

  private static List<String> words(String text) {
    return List.of(text.split(" "));
  }

  private void print(String name, int rounds, Function<Path, List<Object>> command)
      throws IOException {
    List<JsonObject> medians = rounds(rounds, command);
    JsonObject theirs = medians.get(0);
    JsonObject ours = medians.get(1);
    row(
        name,
        time(seconds(ours)),
        megabytes(WholeFits.peak(ours)),
        time(seconds(theirs)),
        megabytes(WholeFits.peak(theirs)),
        ratio(seconds(theirs) / seconds(ours)));
  }

  /** Each side's median run of a command, which is given that side's run folder. */
  private List<JsonObject> rounds(int rounds, Function<Path, List<Object>> command)
      throws IOException {
    List<List<JsonObject>> runs = List.of(new ArrayList<>(), new ArrayList<>());
    for (int round = 0; round < rounds; round++) {
      for (int side = 0; side < checkouts.size(); side++) {
        runs.get(side).add(measure(side, command));
      }
    }
    runs.forEach(side -> side.sort(Comparator.comparingDouble(Commands::seconds)));
    return runs.stream().map(side -> side.get(rounds / 2)).toList();
  }

  private JsonObject measure(int side, Function<Path, List<Object>> command) throws IOException {
    List<Object> line = new ArrayList<>(List.of(checkouts.get(side).resolve("bin/comove")));
    line.addAll(command.apply(run(side)));
    return Peers.run("measure.py", line.toArray());
  }

  private Path run(int side) {
    return scratch.resolve("side-" + side);
  }

  private static double seconds(JsonObject run) {
    return run.number("processSeconds");
  }
}
