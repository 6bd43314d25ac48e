package comove.model.internal.json;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class JsonTest {
  private static ByteArrayInputStream text(String json) {
    return new ByteArrayInputStream(json.replace('\'', '"').getBytes(UTF_8));
  }

  @Test
  void keysKeepTheirOrderAndLastValueHoweverManyThereAre() {
    for (int size = 1; size < 60; size++) {
      // "Aa" and "BB" have one hash.
      List<String> keys =
          IntStream.range(0, size).mapToObj(i -> (i % 2 == 0 ? "Aa" : "BB") + i / 2).toList();
      JsonObject object = new JsonObject();
      keys.forEach(key -> object.put(key, -1));
      keys.forEach(key -> object.put(key, keys.indexOf(key)));
      assertThat(object.keys()).isEqualTo(keys);
      keys.forEach(key -> assertThat(object.integer(key)).isEqualTo(keys.indexOf(key)));
      assertThat(object.has("other")).isFalse();
      assertThat(object.without(Set.of("Aa0")).keys()).isEqualTo(keys.subList(1, size));
    }
  }

  @Test
  void aListMayMixFractionsWithOtherValues() throws IOException {
    JsonObject json = Json.read(text("{'a': [0.5, 2, 1.5], 'b': [0.5, null], 'c': []}"));
    assertThat(json.numbers("a")).containsExactly(0.5, 2, 1.5);
    assertThat(json.get("b")).isEqualTo(new double[] {0.5, Double.NaN});
    assertThat(json.texts("c")).isEmpty();
  }

  @Test
  void onlyTheWantedKeysAreKept() throws IOException {
    JsonObject json = Json.read(text("{'a': [{'b': 1}], 'b': {'c': 2}, 'c': 3}"), "b"::equals);
    assertThat(json.keys()).containsExactly("b");
    assertThat(json.object("b").integer("c")).isEqualTo(2);
  }
}
