package comove.alternating.internal;

import comove.alternating.SeriesKind;
import comove.estimate.internal.Stopping;
import comove.model.internal.CommonComponent;
import comove.model.internal.json.JsonObject;
import comove.panel.InputException;
import java.io.Serializable;
import java.util.Collections;
import java.util.Map;
import java.util.TreeMap;

/** The options of one fit. The kinds are by the series' name. */
public record Options(Stopping stopping, double shrinkage, Map<String, SeriesKind> kinds)
    implements Serializable {
  public static final Stopping STOPPING = new Stopping(1e-3, 2000);

  public Options {
    if (!(shrinkage >= 0 && shrinkage <= 1)) {
      throw new InputException("the error shrinkage must be from 0 to 1, not " + shrinkage);
    }
    kinds = Collections.unmodifiableMap(new TreeMap<>(kinds));
  }

  static Options read(JsonObject json) {
    JsonObject labels = json.object(CommonComponent.KINDS);
    Map<String, SeriesKind> kinds = new TreeMap<>();
    labels.keys().forEach(name -> kinds.put(name, SeriesKind.parse(labels.text(name))));
    return new Options(Stopping.read(json), json.number("shrinkage"), kinds);
  }

  JsonObject write() {
    JsonObject labels = new JsonObject();
    kinds.forEach((name, kind) -> labels.put(name, kind.label()));
    return stopping.write().put("shrinkage", shrinkage).put(CommonComponent.KINDS, labels);
  }
}
