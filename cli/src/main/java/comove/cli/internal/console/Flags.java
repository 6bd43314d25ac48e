package comove.cli.internal.console;

import comove.backend.BackendUnavailableException;
import comove.panel.Message;
import comove.panel.Setting;
import comove.panel.Wording;

/** The command's words for the library's settings: each is the option of the same name. */
public final class Flags implements Wording {
  public static final Wording WORDING = new Flags();

  private static final String JVM = "JAVA_OPTS=";

  private Flags() {}

  @Override
  public String words(Setting setting) {
    return setting.name().equals("jvm")
        ? JVM + setting.value().orElseThrow()
        : "--" + setting.name() + setting.value().map(value -> " " + value).orElse("");
  }

  /** Backends know no settings, but a remedy of theirs may begin with a system property. */
  @Override
  public String message(Throwable failure) {
    String text = Message.of(failure).text(this);
    return failure instanceof BackendUnavailableException e && e.remedy().startsWith("-D")
        ? text.substring(0, text.length() - e.remedy().length()) + JVM + e.remedy()
        : text;
  }
}
