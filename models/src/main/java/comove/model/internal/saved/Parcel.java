package comove.model.internal.saved;

import comove.model.internal.Fit;
import comove.model.internal.files.PendingFile;
import comove.model.internal.json.Json;
import comove.model.internal.json.JsonObject;
import comove.panel.Panel;
import comove.panel.internal.PanelFile;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.Serializable;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A panel, or a fit with its panel, on its way to a unit of work. Within a process it is the object
 * itself; to another it travels in its saved form, which is exact.
 */
public final class Parcel implements Serializable {
  private static final long serialVersionUID = 1L;

  private transient Panel panel;
  private transient @Nullable Fit fit;

  public Parcel(Panel panel) {
    this.panel = panel;
  }

  public Parcel(Fit fit) {
    this.panel = fit.panel();
    this.fit = fit;
  }

  public Panel panel() {
    return panel;
  }

  public Fit fit() {
    return Objects.requireNonNull(fit, "this parcel holds only a panel");
  }

  private void writeObject(ObjectOutputStream out) throws IOException {
    out.writeObject(bytes(stream -> PanelFile.write(panel, stream)));
    out.writeInt(fit == null ? -1 : fit.extras().files().size());
    if (fit != null) {
      for (Map.Entry<String, byte[]> file : fit.extras().files().entrySet()) {
        out.writeUTF(file.getKey());
        out.writeObject(file.getValue());
      }
      JsonObject json = ModelJson.write(fit);
      out.writeObject(bytes(stream -> Json.write(json, stream)));
    }
  }

  private void readObject(ObjectInputStream in) throws IOException, ClassNotFoundException {
    panel = PanelFile.read(new ByteArrayInputStream((byte[]) in.readObject()), "the panel");
    int count = in.readInt();
    if (count >= 0) {
      Map<String, byte[]> files = new LinkedHashMap<>();
      for (int file = 0; file < count; file++) {
        files.put(in.readUTF(), (byte[]) in.readObject());
      }
      fit =
          ModelJson.read(
              Json.read(new ByteArrayInputStream((byte[]) in.readObject())), panel, files);
    }
  }

  private static byte[] bytes(PendingFile.Content content) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    content.writeTo(bytes);
    return bytes.toByteArray();
  }
}
