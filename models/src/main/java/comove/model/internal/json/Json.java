package comove.model.internal.json;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonParseException;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.core.StreamWriteFeature;
import com.fasterxml.jackson.core.util.DefaultIndenter;
import com.fasterxml.jackson.core.util.DefaultPrettyPrinter;
import com.fasterxml.jackson.core.util.Separators;
import comove.panel.InputException;
import java.io.CharConversionException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Predicate;
import java.util.function.Supplier;

/**
 * Reads and writes a {@link JsonObject}; doubles come back bit for bit. It uses Jackson's streaming
 * core alone, which starts far sooner than its data binding.
 */
public final class Json {
  private static final JsonFactory FACTORY =
      JsonFactory.builder()
          .enable(StreamReadFeature.USE_FAST_DOUBLE_PARSER)
          .enable(StreamWriteFeature.USE_FAST_DOUBLE_WRITER)
          .disable(StreamWriteFeature.AUTO_CLOSE_TARGET)
          .build();

  private Json() {}

  public static void write(JsonObject object, OutputStream out) throws IOException {
    Separators separators =
        Separators.createDefaultInstance().withObjectFieldValueSpacing(Separators.Spacing.AFTER);
    try (JsonGenerator json = FACTORY.createGenerator(out)) {
      json.setPrettyPrinter(
          new DefaultPrettyPrinter(separators).withObjectIndenter(new DefaultIndenter("  ", "\n")));
      write(object, json);
      json.writeRaw('\n');
    }
  }

  private static void write(Object value, JsonGenerator json) throws IOException {
    if (value instanceof JsonObject object) {
      json.writeStartObject();
      for (String key : object.keys()) {
        json.writeFieldName(key);
        write(object.get(key), json);
      }
      json.writeEndObject();
    } else if (value instanceof Supplier<?> later) {
      write(later.get(), json);
    } else if (value instanceof Double number) {
      write(number.doubleValue(), json);
    } else if (value instanceof double[] numbers) {
      json.writeStartArray();
      for (double number : numbers) {
        write(number, json);
      }
      json.writeEndArray();
    } else {
      List<?> items = JsonObject.items(value);
      if (items == null) {
        json.writeObject(value);
        return;
      }
      json.writeStartArray();
      for (Object item : items) {
        write(item, json);
      }
      json.writeEndArray();
    }
  }

  private static void write(double number, JsonGenerator json) throws IOException {
    if (Double.isFinite(number)) {
      json.writeNumber(number);
    } else {
      json.writeNull();
    }
  }

  /**
   * Reads one object.
   *
   * @throws InputException if the text is anything else
   */
  public static JsonObject read(InputStream in) throws IOException {
    return read(in, key -> true);
  }

  /** The same with only some of its keys, which is sooner done. */
  public static JsonObject read(InputStream in, Predicate<String> wanted) throws IOException {
    try (JsonParser json = FACTORY.createParser(in)) {
      JsonObject object =
          json.nextToken() == JsonToken.START_OBJECT ? readObject(json, wanted) : null;
      if (object != null && json.nextToken() == null) {
        return object;
      }
      throw new InputException("it does not hold one JSON object");
    } catch (JsonProcessingException e) {
      JsonLocation place = e.getLocation();
      throw new InputException(
          "it is not valid JSON" + (place == null ? "" : " at line " + place.getLineNr()), e);
    } catch (CharConversionException e) {
      throw new InputException("it is not text", e);
    }
  }

  private static Object read(JsonParser json) throws IOException {
    return switch (json.currentToken()) {
      case START_OBJECT -> readObject(json, key -> true);
      case START_ARRAY -> readArray(json);
      default -> scalar(json);
    };
  }

  private static JsonObject readObject(JsonParser json, Predicate<String> wanted)
      throws IOException {
    JsonObject object = new JsonObject();
    for (String key; (key = json.nextFieldName()) != null; ) {
      if (object.has(key)) {
        throw new JsonParseException(json, "a key comes twice");
      }
      json.nextToken();
      if (wanted.test(key)) {
        object.put(key, read(json));
      } else {
        json.skipChildren();
      }
    }
    return object;
  }

  /** A list of fractions takes a third of the room as an array. */
  private static Object readArray(JsonParser json) throws IOException {
    double[] numbers = new double[16];
    int count = 0;
    for (JsonToken token = json.nextToken();
        token == JsonToken.VALUE_NUMBER_FLOAT || token == JsonToken.VALUE_NULL;
        token = json.nextToken()) {
      numbers = count < numbers.length ? numbers : Arrays.copyOf(numbers, 2 * count);
      numbers[count++] = token == JsonToken.VALUE_NULL ? Double.NaN : json.getDoubleValue();
    }
    if (count > 0 && json.currentToken() == JsonToken.END_ARRAY) {
      return Arrays.copyOf(numbers, count);
    }
    List<Object> items = new ArrayList<>();
    for (int at = 0; at < count; at++) {
      items.add(numbers[at]);
    }
    for (; json.currentToken() != JsonToken.END_ARRAY; json.nextToken()) {
      items.add(read(json));
    }
    return items;
  }

  private static Object scalar(JsonParser json) throws IOException {
    return switch (json.currentToken()) {
      case VALUE_NUMBER_INT -> Long.valueOf(json.getLongValue());
      case VALUE_NUMBER_FLOAT -> Double.valueOf(json.getDoubleValue());
      case VALUE_TRUE, VALUE_FALSE -> Boolean.valueOf(json.getBooleanValue());
      case VALUE_NULL -> Double.valueOf(Double.NaN);
      default -> json.getText();
    };
  }
}
