package comove.panel.internal;

import comove.panel.Message;
import java.io.Serializable;
import java.util.AbstractList;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Notes or warnings: a list of lines in Java's words that remembers the settings they name. Gather
 * lines in one, and copy it with {@link #copyOf}; any other copy is only text.
 */
public final class Messages extends AbstractList<String> implements Serializable {
  private static final long serialVersionUID = 1L;

  private final ArrayList<Message> messages = new ArrayList<>();
  private boolean frozen;

  /** An unmodifiable list of these messages. */
  public static List<String> of(Collection<Message> messages) {
    Messages lines = new Messages();
    lines.messages.addAll(messages);
    lines.frozen = true;
    return lines;
  }

  /** An unmodifiable list of the lines of these lists, in turn. */
  @SafeVarargs
  public static List<String> copyOf(List<String>... lists) {
    List<Message> all = new ArrayList<>();
    for (List<String> lines : lists) {
      all.addAll(Message.in(lines));
    }
    return of(all);
  }

  /** What to save beside the text of some lines: those that name settings, encoded. */
  public static List<String> encode(List<String> lines) {
    return Message.in(lines).stream()
        .filter(message -> !message.settings().isEmpty())
        .map(Message::encode)
        .toList();
  }

  /** Saved lines with their settings. A line that was not encoded stays as it is. */
  public static List<String> decode(List<String> lines, List<String> encoded) {
    Map<String, Message> byText = new HashMap<>();
    encoded.stream().map(Message::decode).forEach(one -> byText.put(one.toString(), one));
    return of(
        Message.in(lines).stream().map(one -> byText.getOrDefault(one.toString(), one)).toList());
  }

  /** Adds a line that names settings, with the format and arguments of {@link Message#of}. */
  public void say(String format, Object... arguments) {
    add(Message.of(format, arguments));
  }

  public boolean add(Message message) {
    if (frozen) {
      throw new UnsupportedOperationException();
    }
    return messages.add(message);
  }

  @Override
  public boolean add(String line) {
    return add(Message.of("%s", line));
  }

  @Override
  public boolean addAll(Collection<? extends String> lines) {
    Message.in(lines).forEach(this::add);
    return !lines.isEmpty();
  }

  public List<Message> messages() {
    return List.copyOf(messages);
  }

  @Override
  public String get(int index) {
    return messages.get(index).toString();
  }

  @Override
  public int size() {
    return messages.size();
  }
}
