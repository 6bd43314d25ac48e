package comove.cli.internal.batch;

import comove.panel.InputException;
import java.util.ArrayList;
import java.util.List;

/**
 * Splits a file of jobs into lines and words as a shell would: with quotes, backslashes, continued
 * lines and comments.
 */
final class JobFile {
  /**
   * A word as it was written.
   *
   * @param text without its quotes
   * @param syntax as long as the text, with a space for each character that was quoted
   */
  record Word(String text, String syntax) {
    static Word literal(String text) {
      return new Word(text, " ".repeat(text.length()));
    }

    Word slice(int from, int to) {
      return new Word(text.substring(from, to), syntax.substring(from, to));
    }

    Word from(int start) {
      return slice(start, text.length());
    }

    Word plus(Word next) {
      return new Word(text + next.text, syntax + next.syntax);
    }

    List<Word> split(char separator) {
      List<Word> parts = new ArrayList<>();
      int start = 0;
      for (int end; (end = syntax.indexOf(separator, start)) >= 0; start = end + 1) {
        parts.add(slice(start, end));
      }
      parts.add(from(start));
      return parts;
    }

    boolean hasWildcard() {
      return syntax.contains("*") || syntax.contains("?");
    }
  }

  /** A command line, with the number of the line on which it starts. */
  record Line(int number, List<Word> words) {}

  private final String text;
  private int at;
  private int number = 1;

  private JobFile(String text) {
    this.text = text.replaceFirst("^\uFEFF", "").replaceAll("\r\n?", "\n") + "\n";
  }

  /** The command lines, without any leading {@code comove}. */
  static List<Line> parse(String text) {
    JobFile file = new JobFile(text);
    List<Line> lines = new ArrayList<>();
    while (file.at < file.text.length()) {
      int first = file.number;
      List<Word> words = file.words();
      if (words.size() > 1 && words.get(0).text().matches("(.*/)?comove")) {
        words.remove(0);
      }
      if (!words.isEmpty()) {
        lines.add(new Line(first, words));
      }
    }
    return lines;
  }

  private List<Word> words() {
    List<Word> words = new ArrayList<>();
    while (at < text.length() && text.charAt(at) != '\n') {
      if (text.charAt(at) == '#') {
        at = text.indexOf('\n', at);
      } else if (Character.isWhitespace(text.charAt(at))) {
        at++;
      } else if (!continued()) {
        words.add(word());
      }
    }
    at++;
    number++;
    return words;
  }

  private Word word() {
    Word word = Word.literal("");
    while (at < text.length() && !Character.isWhitespace(text.charAt(at))) {
      if (!continued()) {
        word = word.plus(piece());
      }
    }
    return word;
  }

  private Word piece() {
    String first = text.substring(at, ++at);
    if (first.equals("\\")) {
      return Word.literal(text.substring(at, ++at));
    }
    if (!first.equals("'") && !first.equals("\"")) {
      return new Word(first, first);
    }
    int start = at;
    at = text.indexOf(first, start) + 1;
    if (at == 0 || at > text.indexOf('\n', start)) {
      throw new InputException("line " + number + ": the quote " + first + " is not closed");
    }
    return Word.literal(text.substring(start, at - 1));
  }

  private boolean continued() {
    if (!text.startsWith("\\\n", at)) {
      return false;
    }
    at += 2;
    number++;
    return true;
  }
}
