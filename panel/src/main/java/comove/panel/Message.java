package comove.panel;

import comove.panel.internal.Messages;
import java.io.Serializable;
import java.net.URLDecoder;
import java.net.URLEncoder;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * An error, note or warning: text, and the {@link Setting}s that it names. The two are held apart,
 * so no text, whatever a user's file puts in it, is ever taken for a setting.
 */
public final class Message implements Serializable {
  private static final long serialVersionUID = 1L;

  private static final Pattern SPECIFIER = Pattern.compile("%[-#+ 0,(]*\\d*(\\.\\d+)?[a-zA-Z%]");
  private static final Pattern BREAKS = Pattern.compile("[\\p{Cc}\\p{Zl}\\p{Zp}]+");

  /** The text before each setting, and then that after the last. */
  private final String[] texts;

  private final Setting[] settings;

  private Message(List<String> texts, List<Setting> settings) {
    this.texts = texts.toArray(String[]::new);
    this.settings = settings.toArray(Setting[]::new);
  }

  /**
   * Formats as {@link String#format} does in the root locale, with the arguments in their order. A
   * setting, another message or a failure goes in a {@code %s}, and keeps its settings.
   *
   * @param format a constant: whatever comes from the user must be an argument
   */
  public static Message of(String format, Object... arguments) {
    List<Object> parts = new ArrayList<>();
    Matcher specifier = SPECIFIER.matcher(format);
    int used = 0;
    int end = 0;
    for (; specifier.find(); end = specifier.end()) {
      parts.add(format.substring(end, specifier.start()));
      if (specifier.group().equals("%%")) {
        parts.add("%");
      } else if (used++ < arguments.length) {
        parts.add(part(specifier.group(), arguments[used - 1]));
      }
    }
    if (used != arguments.length) {
      throw new IllegalArgumentException(arguments.length + " arguments do not fit: " + format);
    }
    parts.add(format.substring(end));
    return join(parts.toArray());
  }

  /** The message of a failure, with its settings if it is an {@link InputException}. */
  public static Message of(Throwable failure) {
    return failure instanceof InputException refusal
        ? refusal.message()
        : join(String.valueOf(failure.getMessage()));
  }

  /** The messages behind a list of notes or warnings that the library returned. */
  public static List<Message> in(Collection<? extends String> remarks) {
    return remarks instanceof Messages known
        ? known.messages()
        : remarks.stream().map(line -> join(line)).toList();
  }

  private static Object part(String specifier, Object argument) {
    if (argument instanceof Setting || argument instanceof Message) {
      return argument;
    }
    return argument instanceof Throwable failure
        ? of(failure)
        : String.format(Locale.ROOT, specifier, argument);
  }

  /** Text, settings and messages, one after another. */
  static Message join(Object... parts) {
    List<String> texts = new ArrayList<>(List.of(""));
    List<Setting> settings = new ArrayList<>();
    for (Object part : parts) {
      Message next =
          part instanceof Message message
              ? message
              : part instanceof Setting setting
                  ? new Message(List.of("", ""), List.of(setting))
                  : new Message(List.of(part.toString()), List.of());
      texts.add(texts.remove(texts.size() - 1) + next.texts[0]);
      texts.addAll(List.of(next.texts).subList(1, next.texts.length));
      settings.addAll(next.settings());
    }
    return new Message(texts, settings);
  }

  /** This message with spaces for its line breaks. */
  Message onOneLine() {
    List<Setting> flat = new ArrayList<>();
    for (Setting one : settings) {
      String value = one.value().map(Message::oneLine).orElse(null);
      flat.add(new Setting(one.name(), value, one.isNumeric(), oneLine(one.toString())));
    }
    return new Message(List.of(texts).stream().map(Message::oneLine).toList(), flat);
  }

  private static String oneLine(String text) {
    return BREAKS.matcher(text).replaceAll(" ");
  }

  /** The settings that it names, in their order. */
  public List<Setting> settings() {
    return List.of(settings);
  }

  /** The message in a front end's words. */
  public String text(Wording wording) {
    StringBuilder text = new StringBuilder(texts[0]);
    for (int i = 0; i < settings.length; i++) {
      text.append(wording.words(settings[i])).append(texts[i + 1]);
    }
    return text.toString();
  }

  /**
   * The message as one string that {@link #decode} reads in any release. Its fields are URL-encoded
   * and joined by {@code |}: text, and then for each setting its name, its value, its words in Java
   * and the text after it. A value follows {@code #} if it is a number, and {@code =} if not.
   */
  public String encode() {
    List<String> fields = new ArrayList<>(List.of(texts[0]));
    for (int i = 0; i < settings.length; i++) {
      Setting one = settings[i];
      String value = one.value().map(text -> (one.isNumeric() ? "#" : "=") + text).orElse("");
      fields.addAll(List.of(one.name(), value, one.toString(), texts[i + 1]));
    }
    fields.replaceAll(field -> URLEncoder.encode(field, StandardCharsets.UTF_8));
    return String.join("|", fields);
  }

  /**
   * The message that {@link #encode} wrote.
   *
   * @throws InputException if it wrote no such string
   */
  public static Message decode(String encoded) {
    if (!encoded.replaceAll("%\\p{XDigit}{2}", "").matches("[^%|]*(?:(?:\\|[^%|]*){4})*")) {
      throw new InputException("a saved message is malformed");
    }
    List<String> fields = new ArrayList<>(List.of(encoded.split("\\|", -1)));
    fields.replaceAll(field -> URLDecoder.decode(field, StandardCharsets.UTF_8));
    List<String> texts = new ArrayList<>(List.of(fields.get(0)));
    List<Setting> settings = new ArrayList<>();
    for (int i = 1; i < fields.size(); i += 4) {
      String marked = fields.get(i + 1);
      String value = marked.isEmpty() ? null : marked.substring(1);
      settings.add(new Setting(fields.get(i), value, marked.startsWith("#"), fields.get(i + 2)));
      texts.add(fields.get(i + 3));
    }
    return new Message(texts, settings);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Message that
        && List.of(texts).equals(List.of(that.texts))
        && settings().equals(that.settings());
  }

  @Override
  public int hashCode() {
    return List.of(texts).hashCode();
  }

  /** The message in Java's words. */
  @Override
  public String toString() {
    return text(Wording.JAVA);
  }
}
