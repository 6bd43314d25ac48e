package comove.panel.internal;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import comove.panel.InputException;
import comove.panel.Setting;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.Reader;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.util.HexFormat;
import org.jspecify.annotations.Nullable;

/**
 * How a text file is encoded, and how much it holds.
 *
 * @param lenient whether bytes that do not fit the encoding become U+FFFD
 * @param lines the number of lines, whatever ends them
 * @param characters the length of the text
 */
record Encoding(Charset charset, boolean lenient, long lines, long characters) {
  /** A mark decides, then zero bytes (UTF-16), then valid UTF-8, then the option. */
  static Encoding detect(Source source, @Nullable Charset option, Messages notes)
      throws IOException {
    Charset shown = shown(source.head(64));
    Encoding encoding = shown == null ? ascii(source) : null;
    if (encoding == null) {
      encoding = attempt(source, shown == null ? UTF_8 : shown, false);
    }
    if (encoding != null) {
      return encoding;
    }
    if (shown == null ? option == null && isMostlyUtf8(source) : shown.equals(UTF_8)) {
      encoding = attempt(source, UTF_8, true);
      if (encoding != null) {
        notes.add(source.name() + " is UTF-8 but for stray bytes, which were read as U+FFFD");
        return encoding;
      }
    }
    if (shown != null) {
      throw new InputException(
          source.name() + " starts as " + shown + " text but is not; save it again as CSV");
    }
    Charset legacy = option != null ? option : Charset.forName("windows-1252");
    encoding = attempt(source, legacy, false);
    if (encoding == null) {
      throw InputException.of(
          "%s is not a workbook, nor text in UTF-8 or %s; save it as CSV, or name its encoding"
              + " with %s",
          source.name(), legacy, Setting.ENCODING);
    }
    if (option == null) {
      notes.say(
          "%s is not UTF-8 and was read as Windows-1252; %s names another",
          source.name(), Setting.ENCODING);
    }
    return encoding;
  }

  Reader open(Source source) throws IOException {
    return open(source, charset, lenient);
  }

  private static Reader open(Source source, Charset charset, boolean lenient) throws IOException {
    InputStream in = new BufferedInputStream(source.open(), 1 << 17);
    return lenient
        ? new InputStreamReader(in, charset)
        : new InputStreamReader(in, charset.newDecoder());
  }

  /** Whether valid characters beyond ASCII are as many as invalid ones, as in no legacy text. */
  private static boolean isMostlyUtf8(Source source) throws IOException {
    long balance = 0;
    char[] buffer = new char[1 << 13];
    try (Reader reader = open(source, UTF_8, true)) {
      for (int count = reader.read(buffer); count >= 0; count = reader.read(buffer)) {
        for (int i = 0; i < count; i++) {
          balance += buffer[i] == 0xFFFD ? -1 : buffer[i] >= 0x80 ? 1 : 0;
        }
      }
    }
    return balance >= 0;
  }

  private static @Nullable Charset shown(byte[] head) {
    String start = HexFormat.of().formatHex(head);
    if (start.startsWith("fffe0000") || start.startsWith("0000feff")) {
      return Charset.forName(head[0] == 0 ? "UTF-32BE" : "UTF-32LE");
    }
    if (start.startsWith("fffe") || start.startsWith("feff")) {
      return start.startsWith("fffe") ? UTF_16LE : UTF_16BE;
    }
    if (start.startsWith("efbbbf")) {
      return UTF_8;
    }
    int[] zeros = new int[2];
    for (int i = 0; i < head.length; i++) {
      zeros[i % 2] += head[i] == 0 ? 1 : 0;
    }
    if (Math.abs(zeros[0] - zeros[1]) > head.length / 8) {
      return zeros[0] > zeros[1] ? UTF_16BE : UTF_16LE;
    }
    return null;
  }

  /** Most large files are plain ASCII, which needs no decoding; null at the first other byte. */
  private static @Nullable Encoding ascii(Source source) throws IOException {
    AsciiTally tally = new AsciiTally();
    byte[] buffer = new byte[AsciiTally.BLOCK + Long.BYTES];
    long characters = 0;
    try (InputStream in = source.open()) {
      for (int count; (count = in.read(buffer, 0, AsciiTally.BLOCK)) >= 0; characters += count) {
        Source.checkInterrupt();
        if (!tally.add(buffer, count)) {
          return null;
        }
      }
    }
    return new Encoding(UTF_8, false, tally.lineEnds() + 1, characters);
  }

  /** Decodes the whole file; null if it is not text in this encoding. */
  private static @Nullable Encoding attempt(Source source, Charset charset, boolean lenient)
      throws IOException {
    long feeds = 0;
    long returns = 0;
    long characters = 0;
    char[] buffer = new char[1 << 13];
    try (Reader reader = open(source, charset, lenient)) {
      for (int count = reader.read(buffer); count >= 0; count = reader.read(buffer)) {
        Source.checkInterrupt();
        String text = new String(buffer, 0, count);
        if (text.indexOf(0) >= 0) {
          return null;
        }
        feeds += count(text, '\n');
        returns += count(text, '\r');
        characters += count;
      }
    } catch (CharacterCodingException e) {
      return null;
    }
    return new Encoding(charset, lenient, Math.max(feeds, returns) + 1, characters);
  }

  private static int count(String text, char wanted) {
    int count = 0;
    for (int at = text.indexOf(wanted); at >= 0; at = text.indexOf(wanted, at + 1)) {
      count++;
    }
    return count;
  }
}
