package comove.benchmarks.speed;

import comove.benchmarks.RealData;
import comove.model.Idiosyncratic;
import comove.model.MeanRule;
import comove.model.Specification;
import comove.model.internal.files.CsvWriter;
import comove.model.internal.files.PendingFile;
import comove.panel.Panel;
import comove.panel.PanelReader;
import comove.panel.Period;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/** A named workload: real data where the folder is present, and otherwise a panel of that shape. */
record Job(String name, Panel panel, Specification specification, boolean simulated) {
  static Job of(String name) {
    return switch (name) {
      case "us-iid" ->
          of(
              name,
              () -> unitedStates().read(),
              new Simulated(128, 0, 720, 8, 0),
              2,
              Idiosyncratic.IID);
      case "us-ar1" ->
          of(
              name,
              () -> unitedStates().add(RealData.file("fred-qd/2020-02.csv"), "GDPC1").read(),
              new Simulated(128, 1, 720, 8, 0),
              2,
              Idiosyncratic.AR1);
      case "ea-ar1" ->
          of(name, Job::euroArea, new Simulated(92, 9, 201, 5, 0), 2, Idiosyncratic.AR1);
      case "wide" -> simulated(name, new Simulated(180, 20, 300, 1, 0), 1);
      case "bbe" -> bbe();
      default -> throw new IllegalArgumentException("there is no workload " + name);
    };
  }

  /** A simulated panel with AR(1) errors. */
  static Job simulated(String name, Simulated shape, int lags) {
    return new Job(name, shape.panel(), specification(shape, lags, Idiosyncratic.AR1), true);
  }

  private static Job of(
      String name, Supplier<Panel> real, Simulated shape, int lags, Idiosyncratic errors) {
    return new Job(
        name,
        RealData.present() ? real.get() : shape.panel(),
        specification(shape, lags, errors),
        !RealData.present());
  }

  private static Specification specification(Simulated shape, int lags, Idiosyncratic errors) {
    return Specification.builder()
        .factors(shape.factors())
        .lags(lags)
        .idiosyncratic(errors)
        .means(MeanRule.SAMPLE)
        .build();
  }

  private static PanelReader unitedStates() {
    return new PanelReader()
        .add(RealData.file("fred-md/2020-02.csv"))
        .start(Period.parse("1960-01"))
        .end(Period.parse("2019-12"));
  }

  private static Panel euroArea() {
    return new PanelReader()
        .add(RealData.file("euro-area/monthly.csv"))
        .add(RealData.file("euro-area/quarterly.csv"))
        .sheet(RealData.file("euro-area/series.csv"))
        .start(Period.parse("1993-01"))
        .read();
  }

  private static Job bbe() {
    Job job =
        of(
            "bbe",
            () -> new PanelReader().add(RealData.file("bbe/panel.csv")).read(),
            new Simulated(120, 0, 511, 3, 0),
            13,
            Idiosyncratic.IID);
    return new Job(
        job.name,
        job.panel,
        job.specification.toBuilder().observed(job.simulated ? "M0" : "FYFF").build(),
        job.simulated);
  }

  /** The name, marked if the panel stands in for real data or is simulated by design. */
  String label() {
    return "`" + name + "`" + (simulated ? " (simulated)" : "");
  }

  List<String> quarterly() {
    return panel.series().stream()
        .filter(one -> one.frequency() != panel.frequency())
        .map(one -> one.name())
        .toList();
  }

  /** Writes the transformed panel for a peer. */
  Path export(Path folder) throws IOException {
    List<double[]> columns = IntStream.range(0, panel.size()).mapToObj(panel::values).toList();
    Path file = folder.resolve(name + ".csv");
    PendingFile.replace(
        file,
        out -> {
          CsvWriter csv = new CsvWriter(out);
          List<Object> row = new ArrayList<>(List.of("date"));
          row.addAll(panel.names());
          csv.row(row);
          for (int t = 0; t < panel.length(); t++) {
            row = new ArrayList<>(List.of(panel.start().plus(t)));
            for (double[] column : columns) {
              row.add(column[t]);
            }
            csv.row(row);
          }
          csv.flush();
        });
    return file;
  }

  /** The exported panel and the options of the model, as Comove and statsmodels take them. */
  List<Object> arguments(Path folder) throws IOException {
    return List.of(
        export(folder),
        "--factors",
        specification.factors(),
        "--lags",
        specification.lags(),
        "--idiosyncratic",
        specification.idiosyncratic().label());
  }
}
