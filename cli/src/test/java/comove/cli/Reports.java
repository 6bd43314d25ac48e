package comove.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import comove.model.internal.json.Json;
import comove.model.internal.json.JsonObject;
import comove.panel.Period;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.FloatBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;

/** Panels for the tests of the report, and the way back from a report to its data. */
final class Reports {
  private Reports() {}

  static List<String> plainNames(int count) {
    return IntStream.rangeClosed(1, count).mapToObj(i -> "X" + i).toList();
  }

  /** Series on one factor from 2000-01, a rate R, and an instrument M for the rate's shock. */
  static Path panel(Path file, List<String> names, int months) throws IOException {
    Random random = new Random(8);
    List<String> lines = new ArrayList<>(List.of("date," + String.join(",", names) + ",R,M"));
    double factor = 0;
    double rate = 0;
    for (int t = 0; t < months; t++) {
      double shock = random.nextGaussian();
      factor = 0.6 * factor - 0.2 * rate + random.nextGaussian();
      rate = 0.7 * rate + shock;
      StringBuilder line = new StringBuilder(Period.parse("2000-01").plus(t).toString());
      for (int i = 0; i < names.size(); i++) {
        line.append(',').append((float) (factor + 0.5 * random.nextGaussian()));
      }
      lines.add(line + "," + rate + "," + (shock + 0.5 * random.nextGaussian()));
    }
    return Files.write(file, lines);
  }

  /** The JSON in a report, up to where a browser would end its element. */
  static JsonObject data(Path report) throws IOException {
    String page = Files.readString(report);
    int from = page.indexOf('{', page.indexOf("type=\"application/json\""));
    String json = page.substring(from, page.indexOf("</script", from));
    return Json.read(new ByteArrayInputStream(json.getBytes(UTF_8)));
  }

  static double[] floats(String text) {
    FloatBuffer floats =
        ByteBuffer.wrap(Base64.getDecoder().decode(text))
            .order(ByteOrder.LITTLE_ENDIAN)
            .asFloatBuffer();
    return IntStream.range(0, floats.limit()).mapToDouble(floats::get).toArray();
  }
}
