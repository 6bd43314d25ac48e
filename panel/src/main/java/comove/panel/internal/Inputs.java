package comove.panel.internal;

import comove.panel.Frame;
import comove.panel.InputException;
import comove.panel.Message;
import comove.panel.Setting;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Opens the files of one request as tables, by what they hold and not by what they are called. */
final class Inputs {
  private final Request request;
  private final Messages notes;
  private final Map<Path, Source> sources = new HashMap<>();
  private final Map<String, String> checksums = new LinkedHashMap<>();
  private final Set<String> worksheetsFound = new LinkedHashSet<>();
  private final List<String> worksheetsSeen = new ArrayList<>();

  Inputs(Request request, Messages notes) {
    this.request = request;
    this.notes = notes;
  }

  Map<String, String> checksums() {
    return checksums;
  }

  /** Passes on the tables of a data file: its only one, or the chosen worksheets. */
  void data(Path file, Consumer<Table> consumer) {
    Frame frame = request.frames.get(file);
    if (frame != null) {
      FrameTable table = new FrameTable(frame);
      checksums.put(frame.name(), table.sha256());
      consumer.accept(table);
      return;
    }
    open(
        file,
        request.delimiter,
        cell -> Stamps.parse(cell) != null,
        tables -> chooseData(file, tables).forEach(consumer));
  }

  /** Passes on all the tables of a file that should hold a sheet. */
  void sheet(Path file, Consumer<List<Table>> consumer) {
    open(file, null, Sheet::namesSeries, consumer);
  }

  /** Passes on all the tables of any other file whose rows have dates. */
  void dated(Path file, Consumer<List<Table>> consumer) {
    open(file, null, cell -> Stamps.parse(cell) != null, consumer);
  }

  /** Refuses a worksheet that was asked for and is in none of the workbooks. */
  void checkWorksheets() {
    for (String wanted : request.worksheets) {
      if (!worksheetsFound.contains(wanted)) {
        Message known =
            worksheetsSeen.isEmpty()
                ? Message.of(": no data file is a workbook")
                : Message.of("; %s takes %s", Setting.WORKSHEET, Text.list(worksheetsSeen));
        throw InputException.of("there is no worksheet %s%s", Text.quote(wanted), known);
      }
    }
  }

  private void open(
      Path file,
      @Nullable Character delimiter,
      Predicate<String> landmark,
      Consumer<List<Table>> consumer) {
    Source source = sources.computeIfAbsent(file, f -> Source.of(f, request));
    Formats.TextOpener text =
        s -> new TextTable(s, Encoding.detect(s, request.encoding, notes), delimiter, landmark);
    Runnable reading =
        () -> {
          try (Source.Tables tables = Formats.open(source, text, request.threads, notes)) {
            if (tables.list().isEmpty()) {
              throw new InputException(source.name() + " has no worksheet");
            }
            consumer.accept(tables.list());
          } catch (IOException e) {
            throw Source.unreadable(source.name(), e);
          }
        };
    Threads threads = source.isLarge() ? request.threads : Threads.ONE;
    checksums.put(file.toString(), threads.beside(source::sha256, reading));
  }

  private List<Table> chooseData(Path file, List<Table> tables) {
    if (tables.size() == 1 && tables.get(0).worksheet().isEmpty()) {
      return tables;
    }
    List<String> names = tables.stream().map(Table::worksheet).toList();
    worksheetsSeen.addAll(names);
    Set<Table> chosen = new LinkedHashSet<>();
    for (String wanted : request.worksheets) {
      int position = names.stream().map(Names::fold).toList().indexOf(Names.fold(wanted));
      if (position < 0 && Names.isPattern(wanted)) {
        Predicate<Table> fits = one -> Names.fits(Names.fold(wanted), Names.fold(one.worksheet()));
        if (chosen.addAll(dated(tables.stream().filter(fits).toList()))) {
          worksheetsFound.add(wanted);
        }
      }
      if (position < 0 && wanted.matches("\\d{1,3}")) {
        position = Integer.parseInt(wanted) - 1;
      }
      if (position >= 0 && position < tables.size()) {
        chosen.add(tables.get(position));
        worksheetsFound.add(wanted);
      }
    }
    if (!chosen.isEmpty() || tables.size() == 1) {
      return chosen.isEmpty() ? tables : List.copyOf(chosen);
    }
    List<Table> dated = dated(tables);
    if (dated.isEmpty()) {
      throw InputException.of(
          "%s has no dated table in the worksheets %s; choose one with %s to learn why",
          file, Text.list(names), Setting.WORKSHEET);
    }
    List<String> read = dated.stream().map(Table::worksheet).toList();
    notes.add(
        dated.size() == 1
            ? dated.get(0).name() + " was read, as the only worksheet with a dated table"
            : file + ": the worksheets with dated tables were read: " + Text.list(read));
    return dated;
  }

  /**
   * The tables of data. A list of series with their first dates counts only if there is no other.
   */
  private List<Table> dated(List<Table> tables) {
    List<Table> sure = new ArrayList<>();
    List<Table> possible = new ArrayList<>();
    for (Table table : tables) {
      Outline outline = Outline.find(table, Preview.of(table), request);
      if (outline != null && outline.hasValues()) {
        (outline.isPlain() ? sure : possible).add(table);
      }
    }
    return sure.isEmpty() ? possible : sure;
  }
}
