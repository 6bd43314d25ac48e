package comove.panel.internal;

import static java.nio.charset.StandardCharsets.US_ASCII;

import comove.panel.Aggregation;
import comove.panel.Frequency;
import comove.panel.InputException;
import comove.panel.OutlierRule;
import comove.panel.Panel;
import comove.panel.Period;
import comove.panel.Regressor;
import comove.panel.Series;
import comove.panel.Span;
import comove.panel.Transformation;
import comove.panel.Units;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.time.DateTimeException;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Base64;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * A panel in a run folder, exactly as it was. All numbers are big-endian.
 *
 * <pre>
 * file       = "COMOVE-PANEL\n" int:version period:start period:end attributes int:n series{n} int:crc
 * series     = text:name period:start int:n double{n} attributes
 * attributes = (text:key text:value)* text:""
 * period     = byte:months int:year byte:number       in version 1
 *              byte:months long:lastDay               in version 2; days since 1970, and 0 months for a week
 * text       = int:n utf8{n}
 * </pre>
 *
 * <p>The CRC-32 covers all that precedes it. The format grows by new attribute keys, which may
 * repeat. A reader skips an unknown key, so a writer raises the version when an older reader would
 * get other values by skipping. A key or a label, once written, keeps its meaning. A panel that
 * version 1 can hold is written in it. The value of {@code regressor} is a series of version 2, in
 * Base64.
 */
public final class PanelFile {
  private static final byte[] MAGIC = "COMOVE-PANEL\n".getBytes(US_ASCII);
  private static final int VERSION = 2;

  /** The version of a series inside an attribute, whatever that of the file. */
  private static final int NESTED = 2;

  private PanelFile() {}

  /** Writes a panel and flushes the stream, which stays open. */
  public static void write(Panel panel, OutputStream stream) throws IOException {
    var out = new BinaryOutput(stream);
    out.next(MAGIC.length).put(MAGIC);
    int version = version(panel);
    out.writeInt(version);
    writePeriod(out, panel.start(), version);
    writePeriod(out, panel.end(), version);
    attribute(out, "outliers", panel.outliers().label());
    for (Span span : panel.exclusions()) {
      attribute(out, "exclude", span.toString());
    }
    // The notes on what the settings remove are derived, so they are not stored.
    List<String> notes = panel.withOutliers(OutlierRule.NONE).withExclusions(List.of()).notes();
    for (String note : notes) {
      attribute(out, "note", note);
    }
    // Nor are the warnings that the values give, which a panel without any does not get.
    List<String> warnings = panel.withSeries(List.of(Series.of("none", panel.start()))).warnings();
    for (String warning : warnings) {
      attribute(out, "warning", warning);
    }
    for (String message : Messages.encode(Messages.copyOf(notes, warnings))) {
      attribute(out, "message", message);
    }
    for (Map.Entry<String, String> input : panel.checksums().entrySet()) {
      attribute(out, "input", input.getKey());
      attribute(out, "sha256", input.getValue());
    }
    out.writeText("");
    out.writeInt(panel.size());
    for (Series series : panel.series()) {
      writeSeries(out, series, version);
    }
    out.writeInt(out.drain());
    out.drain();
    stream.flush();
  }

  /**
   * The first version that has the panel's calendars, formulas, transformations and aggregations.
   */
  public static int version(Panel panel) {
    return isUsual(panel.start()) && panel.series().stream().allMatch(PanelFile::isUsual) ? 1 : 2;
  }

  private static boolean isUsual(Series series) {
    return isUsual(series.start())
        && series.formula().isEmpty()
        && !series.transformation().isYearOnYear()
        && series.aggregation() != Aggregation.YEAR_ON_YEAR;
  }

  private static boolean isUsual(Period period) {
    Frequency frequency = period.frequency();
    return !period.isFiscal()
        && frequency != Frequency.WEEKLY
        && frequency != Frequency.HALF_YEARLY;
  }

  private static void writeSeries(BinaryOutput out, Series series, int version) throws IOException {
    out.writeText(series.name());
    writePeriod(out, series.start(), version);
    out.writeNumbers(RawValues.of(series), RawValues.length(series));
    attribute(out, "transform", series.transformation().label());
    attribute(out, "aggregation", series.aggregation().label());
    if (series.slow()) {
      attribute(out, "slow", "true");
    }
    if (series.bridge()) {
      attribute(out, "bridge", "true");
    }
    if (series.revisionShare() > 0) {
      attribute(out, "revisions", Double.toString(series.revisionShare()));
    }
    if (series.formula().isPresent()) {
      attribute(out, "formula", series.formula().get());
    }
    if (series.group().isPresent()) {
      attribute(out, "group", series.group().get());
    }
    for (String block : series.blocks()) {
      attribute(out, "block", block);
    }
    if (series.seasonal()) {
      attribute(out, "seasonal", "true");
    }
    for (Regressor regressor : series.regressors()) {
      if (regressor.data().isPresent()) {
        var nested = new ByteArrayOutputStream();
        var inner = new BinaryOutput(nested);
        writeSeries(inner, regressor.data().get(), NESTED);
        inner.drain();
        attribute(out, "regressor", Base64.getEncoder().encodeToString(nested.toByteArray()));
      } else {
        attribute(out, "dummy", regressor.name());
      }
    }
    if (series.delay().isPresent()) {
      attribute(out, "delay", Integer.toString(series.delay().getAsInt()));
    }
    if (series.label().isPresent()) {
      attribute(out, "label", series.label().get());
    }
    if (series.units() != series.toBuilder().units(Units.QUOTED).build().units()) {
      attribute(out, "units", series.units().label());
    }
    out.writeText("");
  }

  private static void attribute(BinaryOutput out, String key, String value) throws IOException {
    out.writeText(key);
    out.writeText(value);
  }

  private static void writePeriod(BinaryOutput out, Period period, int version) throws IOException {
    out.next(1).put((byte) period.frequency().months());
    if (version > 1) {
      out.next(Long.BYTES).putLong(period.lastDay().toEpochDay());
    } else {
      out.writeInt(period.year());
      out.next(1).put((byte) period.number());
    }
  }

  /**
   * Reads a panel to the end of the stream, which stays open.
   *
   * @param name what messages call the file
   * @throws InputException if the file is damaged or comes from a newer release
   */
  public static Panel read(InputStream stream, String name) throws IOException {
    var in = new BinaryInput(stream);
    byte[] magic = new byte[MAGIC.length];
    if (in.has(magic.length)) {
      in.next(magic.length).get(magic);
    }
    if (!Arrays.equals(magic, MAGIC)) {
      throw new InputException(name + " is damaged, or is not a panel saved by Comove");
    }
    int version;
    try {
      version = in.readInt();
      if (version <= VERSION) {
        Panel panel = readPanel(in, version);
        int expected = in.checksum();
        if (in.readInt() != expected || in.has(1)) {
          throw new InputException("its checksum does not match");
        }
        return panel;
      }
    } catch (EOFException e) {
      throw new InputException(name + " is damaged: it is cut short; fit the model again", e);
    } catch (IllegalArgumentException | DateTimeException | ArithmeticException e) {
      throw new InputException(name + " is damaged; fit the model again", e);
    }
    throw new InputException(
        (name + " has format " + version + " and this release reads up to " + VERSION)
            + "; open it with a newer Comove");
  }

  private static Panel readPanel(BinaryInput in, int version) throws IOException {
    Period start = readPeriod(in, version);
    Period end = readPeriod(in, version);
    OutlierRule outliers = OutlierRule.NONE;
    List<Span> exclusions = new ArrayList<>();
    List<String> notes = new ArrayList<>();
    List<String> warnings = new ArrayList<>();
    List<String> messages = new ArrayList<>();
    Map<String, String> checksums = new LinkedHashMap<>();
    String input = "";
    for (String key = in.readText(); !key.isEmpty(); key = in.readText()) {
      String value = in.readText();
      switch (key) {
        case "outliers" -> outliers = OutlierRule.parse(value);
        case "exclude" -> exclusions.add(Span.parse(value));
        case "note" -> notes.add(value);
        case "warning" -> warnings.add(value);
        case "message" -> messages.add(value);
        case "input" -> input = value;
        case "sha256" -> checksums.put(input, value);
        default -> {}
      }
    }
    List<Series> series = new ArrayList<>();
    for (int left = in.readInt(); left > 0; left--) {
      series.add(readSeries(in, version));
    }
    // The window is set before the series, whose own span may be longer than a panel can be.
    return Panel.of(List.of(Series.of("window", start)))
        .window(start, end)
        .withSeries(series)
        .withOutliers(outliers)
        .withExclusions(exclusions)
        .plusNotes(Messages.decode(notes, messages))
        .plusWarnings(Messages.decode(warnings, messages))
        .withChecksums(checksums);
  }

  private static Series readSeries(BinaryInput in, int version) throws IOException {
    String name = in.readText();
    Period start = readPeriod(in, version);
    double[] values = in.readNumbers();
    Series.Builder series = RawValues.adopt(name, start, values, values.length);
    List<String> blocks = new ArrayList<>();
    List<Regressor> regressors = new ArrayList<>();
    for (String key = in.readText(); !key.isEmpty(); key = in.readText()) {
      String value = in.readText();
      switch (key) {
        case "transform" -> series.transformation(Transformation.parse(value));
        case "aggregation" -> series.aggregation(Aggregation.parse(value));
        case "slow" -> series.slow(Boolean.parseBoolean(value));
        case "bridge" -> series.bridge(Boolean.parseBoolean(value));
        case "revisions" -> series.revisionShare(Double.parseDouble(value));
        case "formula" -> series.formula(value);
        case "group" -> series.group(value);
        case "block" -> blocks.add(value);
        case "label" -> series.label(value);
        case "units" -> series.units(Units.parse(value));
        case "seasonal" -> series.seasonal(Boolean.parseBoolean(value));
        case "dummy" -> regressors.add(Regressor.dummy(value));
        case "regressor" -> {
          var nested = new ByteArrayInputStream(Base64.getDecoder().decode(value));
          regressors.add(Regressor.of(readSeries(new BinaryInput(nested), NESTED)));
        }
        case "delay" -> series.delay(Integer.parseInt(value));
        default -> {}
      }
    }
    return series.blocks(blocks).regressors(regressors.toArray(Regressor[]::new)).build();
  }

  private static Period readPeriod(BinaryInput in, int version) throws IOException {
    int months = in.next(1).get();
    for (Frequency frequency : Frequency.values()) {
      if (frequency.months() == months) {
        return version > 1
            ? Period.ending(frequency, LocalDate.ofEpochDay(in.next(Long.BYTES).getLong()))
            : Period.of(frequency, in.readInt(), in.next(1).get());
      }
    }
    throw new InputException("a frequency is unknown");
  }
}
