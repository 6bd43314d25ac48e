package comove.model.internal.json;

import comove.panel.InputException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A JSON object with its keys in order. A getter throws an {@link InputException} that names the
 * key if it is absent or of another type or size.
 *
 * <p>Values are strings, booleans, numbers (NaN stands for null), objects of this class, lists and
 * arrays of values, and {@code double[]}. One that is only written may be a {@code Supplier} of
 * such.
 */
public final class JsonObject {
  /** Up to so many keys are searched in turn. A model has such an object for each series. */
  private static final int FEW = 12;

  /** Each key, and then its value. */
  private Object[] entries = new Object[2 * FEW];

  private int size;
  private @Nullable Map<String, Integer> places;

  public JsonObject put(String key, Object value) {
    int at = find(key);
    if (at < 0) {
      at = size++;
      entries = 2 * size > entries.length ? Arrays.copyOf(entries, 4 * size) : entries;
      entries[2 * at] = key;
      if (size > FEW) {
        places = places == null ? new HashMap<>() : places;
        while (places.size() < size) {
          places.put(key(places.size()), places.size());
        }
      }
    }
    entries[2 * at + 1] = value;
    return this;
  }

  private String key(int at) {
    return (String) entries[2 * at];
  }

  private int find(String key) {
    if (places != null) {
      return places.getOrDefault(key, -1);
    }
    int hash = key.hashCode();
    for (int at = 0; at < size; at++) {
      if (key(at).hashCode() == hash && key(at).equals(key)) {
        return at;
      }
    }
    return -1;
  }

  public JsonObject putAll(JsonObject other) {
    for (int at = 0; at < other.size; at++) {
      put(other.key(at), other.entries[2 * at + 1]);
    }
    return this;
  }

  /** A copy without these keys. */
  public JsonObject without(Set<String> keys) {
    JsonObject rest = new JsonObject();
    for (int at = 0; at < size; at++) {
      if (!keys.contains(key(at))) {
        rest.put(key(at), entries[2 * at + 1]);
      }
    }
    return rest;
  }

  public boolean has(String key) {
    return find(key) >= 0;
  }

  public List<String> keys() {
    String[] keys = new String[size];
    Arrays.setAll(keys, this::key);
    return List.of(keys);
  }

  Object get(String key) {
    int at = find(key);
    if (at < 0) {
      throw new InputException("\"" + key + "\" is missing");
    }
    return entries[2 * at + 1];
  }

  public String text(String key) {
    return as(String.class, get(key), key, "text");
  }

  public boolean flag(String key) {
    return as(Boolean.class, get(key), key, "true or false");
  }

  /** A finite number. */
  public double number(String key) {
    return finite(get(key), key);
  }

  /** A number, or NaN for null. */
  public double numberOrNaN(String key) {
    return as(Number.class, get(key), key, "a number").doubleValue();
  }

  public long longInteger(String key) {
    return get(key) instanceof Integer small
        ? small
        : as(Long.class, get(key), key, "a whole number");
  }

  public int integer(String key) {
    long value = longInteger(key);
    if (value != (int) value) {
      throw wrong(key, "a smaller number");
    }
    return (int) value;
  }

  public JsonObject object(String key) {
    return as(JsonObject.class, get(key), key, "an object");
  }

  public List<JsonObject> objects(String key) {
    return list(get(key), key, item -> as(JsonObject.class, item, key, "a list of objects"));
  }

  public List<String> texts(String key) {
    return list(get(key), key, item -> as(String.class, item, key, "a list of text"));
  }

  /** The number of items in a list. */
  public int length(String key) {
    return list(get(key), key, item -> item).size();
  }

  /** A list of finite numbers, of any length. */
  public double[] numbers(String key) {
    if (get(key) instanceof double[] numbers) {
      for (double number : numbers) {
        finite(number, key);
      }
      return numbers.clone();
    }
    return list(get(key), key, item -> finite(item, key)).stream().mapToDouble(x -> x).toArray();
  }

  /** Nested lists of finite numbers with these lengths, flattened in row-major order. */
  public double[] array(String key, int... lengths) {
    if (lengths.length == 1 && get(key) instanceof double[] row && row.length == lengths[0]) {
      return numbers(key);
    }
    List<Object> level = List.of(get(key));
    for (int length : lengths) {
      List<Object> next = new ArrayList<>();
      for (Object each : level) {
        List<Object> items = list(each, key, item -> item);
        if (items.size() != length) {
          throw wrong(key, "of size " + Arrays.toString(lengths));
        }
        next.addAll(items);
      }
      level = next;
    }
    double[] values = new double[level.size()];
    for (int i = 0; i < values.length; i++) {
      values[i] = finite(level.get(i), key);
    }
    return values;
  }

  /** The items of a list or an array; null for any other value. */
  static @Nullable List<?> items(Object value) {
    if (value instanceof double[] numbers) {
      return Arrays.stream(numbers).boxed().toList();
    }
    if (value instanceof Object[] array) {
      return Arrays.asList(array);
    }
    return value instanceof List<?> list ? list : null;
  }

  private static <T> List<T> list(Object value, String key, Function<Object, T> convert) {
    List<?> items = items(value);
    if (items == null) {
      throw wrong(key, "a list");
    }
    List<T> converted = new ArrayList<>(items.size());
    for (Object item : items) {
      converted.add(convert.apply(item));
    }
    return List.copyOf(converted);
  }

  private static double finite(Object value, String key) {
    if (value instanceof Number number && Double.isFinite(number.doubleValue())) {
      return number.doubleValue();
    }
    throw wrong(key, "finite and numeric");
  }

  private static <T> T as(Class<T> type, Object value, String key, String expected) {
    if (!type.isInstance(value)) {
      throw wrong(key, expected);
    }
    return type.cast(value);
  }

  private static InputException wrong(String key, String expected) {
    return new InputException("\"" + key + "\" must be " + expected);
  }
}
