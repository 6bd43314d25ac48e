package comove.cli.internal.batch;

import comove.cli.internal.batch.JobFile.Word;
import comove.panel.InputException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Expands a line into one command for each combination of its axes. An axis is a list {@code
 * {a,b}}, a range {@code {1..4}} or a set of files {@code {data/*.csv}}, and {@code {2}} repeats
 * the label of the second. A wildcard outside braces gives one command all its files.
 */
final class JobGrid {
  static final int MOST_JOBS = 100_000;

  private static final Pattern BRACES = Pattern.compile("\\{[^{}]*}");
  private static final Pattern RANGE = Pattern.compile("(-?\\d{1,9})\\.\\.(-?\\d{1,9})");
  private static final Pattern REFERENCE = Pattern.compile("\\{\\d{1,4}}");

  /** One command, with the label of its value on each axis. */
  record Point(List<String> words, List<String> labels) {}

  /** The label is the value itself or, for a file, the part that the wildcards stand for. */
  private record Value(String text, String label) {}

  private JobGrid() {}

  /** The commands, with the last axis changing fastest. */
  static List<Point> expand(List<Word> words) throws IOException {
    List<List<Value>> axes = new ArrayList<>();
    long count = 1;
    for (Word word : words) {
      if (BRACES.matcher(word.syntax()).replaceAll("").matches("(?s).*[{}].*")) {
        throw new InputException(
            "the braces in " + word.text() + " do not pair; a grid has no spaces and no nesting");
      }
      for (Matcher braces = BRACES.matcher(word.syntax()); braces.find(); ) {
        if (!REFERENCE.matcher(braces.group()).matches()) {
          List<Value> axis = axis(word.slice(braces.start() + 1, braces.end() - 1));
          axes.add(axis);
          count = bounded(count * axis.size());
        }
      }
    }
    List<Point> points = new ArrayList<>();
    for (int point = 0; point < count; point++) {
      List<Value> values = new ArrayList<>();
      for (int axis = axes.size() - 1, rest = point; axis >= 0; axis--) {
        values.add(0, axes.get(axis).get(rest % axes.get(axis).size()));
        rest /= axes.get(axis).size();
      }
      points.add(point(words, values));
    }
    return points;
  }

  private static long bounded(long count) {
    if (count > MOST_JOBS) {
      throw new InputException("the grid has more than " + MOST_JOBS + " jobs; split it");
    }
    return count;
  }

  private static List<Value> axis(Word inside) throws IOException {
    List<Value> values = new ArrayList<>();
    for (Word item : inside.split(',')) {
      Matcher range = RANGE.matcher(item.syntax());
      if (range.matches()) {
        int first = Integer.parseInt(range.group(1));
        int last = Integer.parseInt(range.group(2));
        if (last < first) {
          throw new InputException("the range " + item.text() + " runs backwards");
        }
        bounded(1L + last - first);
        IntStream.rangeClosed(first, last)
            .mapToObj(String::valueOf)
            .forEach(text -> values.add(new Value(text, text)));
      } else if (item.hasWildcard()) {
        values.addAll(files(item));
      } else {
        values.add(new Value(item.text(), item.text()));
      }
    }
    return values;
  }

  private static Point point(List<Word> words, List<Value> values) throws IOException {
    List<String> expanded = new ArrayList<>();
    int axis = 0;
    for (Word word : words) {
      Word filled = Word.literal("");
      int done = 0;
      for (Matcher braces = BRACES.matcher(word.syntax()); braces.find(); done = braces.end()) {
        String text =
            REFERENCE.matcher(braces.group()).matches()
                ? label(braces.group(), values)
                : values.get(axis++).text();
        filled = filled.plus(word.slice(done, braces.start())).plus(Word.literal(text));
      }
      filled = filled.plus(word.from(done));
      if (filled.hasWildcard()) {
        files(filled).forEach(file -> expanded.add(file.text()));
      } else if (!filled.text().isEmpty() || done == 0) {
        // An empty value leaves its word out, so that {,--levels} runs without and with a flag.
        expanded.add(filled.text());
      }
    }
    return new Point(expanded, values.stream().map(Value::label).toList());
  }

  private static String label(String reference, List<Value> values) {
    int axis = Integer.parseInt(reference.substring(1, reference.length() - 1));
    if (axis < 1 || axis > values.size()) {
      throw new InputException(
          reference + " repeats axis " + axis + " of the grid, but the line has " + values.size());
    }
    return values.get(axis - 1).label();
  }

  private static List<Value> files(Word pattern) throws IOException {
    List<Value> found = List.of(new Value("", ""));
    List<Word> parts = pattern.split('/');
    for (int part = 0; part < parts.size(); part++) {
      List<Value> deeper = new ArrayList<>();
      for (Value parent : found) {
        Value folder = new Value(parent.text() + (part == 0 ? "" : "/"), parent.label());
        deeper.addAll(entries(folder, parts.get(part)));
      }
      found = deeper;
    }
    found = found.stream().filter(file -> Files.exists(Path.of(file.text()))).toList();
    if (found.isEmpty()) {
      throw new InputException("no file matches " + pattern.text() + "; quote it if it is no file");
    }
    return found;
  }

  private static List<Value> entries(Value folder, Word name) throws IOException {
    if (!name.hasWildcard()) {
      return List.of(new Value(folder.text() + name.text(), folder.label()));
    }
    if (!Files.isDirectory(Path.of(folder.text()))) {
      return List.of();
    }
    StringBuilder regex = new StringBuilder(name.text().startsWith(".") ? "" : "(?!\\.)");
    for (int i = 0; i < name.text().length(); i++) {
      char mark = name.syntax().charAt(i);
      char letter = name.text().charAt(i);
      regex.append(mark == '*' ? "(.*)" : mark == '?' ? "(.)" : escaped(letter));
    }
    Pattern pattern = Pattern.compile(regex.toString());
    try (Stream<Path> entries = Files.list(Path.of(folder.text()))) {
      return entries
          .map(entry -> String.valueOf(entry.getFileName()))
          .sorted()
          .map(pattern::matcher)
          .filter(Matcher::matches)
          .map(match -> new Value(folder.text() + match.group(), label(folder, match)))
          .toList();
    }
  }

  private static String escaped(char letter) {
    return letter < 128 && !Character.isLetterOrDigit(letter) ? "\\" + letter : "" + letter;
  }

  private static String label(Value folder, Matcher match) {
    StringBuilder label = new StringBuilder(folder.label().isEmpty() ? "" : folder.label() + "-");
    for (int group = 1; group <= match.groupCount(); group++) {
      label.append(match.group(group));
    }
    return label.toString();
  }
}
