package comove.panel;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import comove.panel.internal.Messages;
import comove.panel.internal.PanelFile;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.nio.charset.StandardCharsets;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A message keeps its settings wherever it goes, and its text is never taken for one. */
class MessageTest {
  private static final Wording KEYWORDS =
      setting ->
          setting.name().replace('-', '_')
              + setting
                  .value()
                  .map(value -> setting.isNumeric() ? "=" + value : "=\"" + value + '"')
                  .orElse("");

  @Test
  void eachFrontEndHasItsOwnWords() {
    InputException error =
        InputException.of(
            "%,d is %.1f%%; use %s, %s, %s or %s",
            1200,
            2.25f,
            Setting.OUTLIERS.to(OutlierRule.FRED_MD),
            Setting.ERROR_SHRINKAGE.to(0.1),
            Setting.MAX_ITER,
            Setting.method("two-step"));
    assertThat(error)
        .hasMessage(
            "1,200 is 2.3%; use PanelReader.outliers(OutlierRule.FRED_MD),"
                + " Alternating.shrinkage(0.1), maxIterations(...) or TwoStep");
    assertThat(KEYWORDS.message(error))
        .isEqualTo(
            "1,200 is 2.3%; use outliers=\"fred-md\", error_shrinkage=0.1, max_iter or"
                + " method=\"two-step\"");
    assertThat(error.settings()).hasSize(4).contains(Setting.MAX_ITER);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"--drop", "PanelReader.drop(...)", "%s %d 100%", "a|drop||x|b", "$1\\{é}+%7C", ""})
  void aUsersTextStaysAsItIsWhenWrappedSentAndSaved(String name) throws Exception {
    InputException inner = InputException.of("%s: use %s", name, Setting.OBSERVED.to(name));
    InputException outer =
        new InputException(name + ", " + inner.getMessage() + "; " + name, inner);
    String expected = name + ", " + name + ": use observed=\"" + name + "\"; " + name;
    assertThat(KEYWORDS.message((Throwable) sent(outer))).isEqualTo(expected);

    Messages lines = new Messages();
    lines.add(name);
    lines.say("%s", outer);
    assertThat(KEYWORDS.lines((Messages) sent(lines))).containsExactly(name, expected);
    assertThat(KEYWORDS.lines(Messages.decode(List.copyOf(lines), Messages.encode(lines))))
        .containsExactly(name, expected);
  }

  private static Object sent(Object value) throws IOException, ClassNotFoundException {
    var bytes = new ByteArrayOutputStream();
    try (var out = new ObjectOutputStream(bytes)) {
      out.writeObject(value);
    }
    return new ObjectInputStream(new ByteArrayInputStream(bytes.toByteArray())).readObject();
  }

  @Test
  void aSavedPanelKeepsTheSettingsOfItsNotes() throws IOException {
    byte[] latin = "date,caf\u00e9\n2020,1\n2021,2\n".getBytes(StandardCharsets.ISO_8859_1);
    var file = new ByteArrayOutputStream();
    PanelFile.write(Inputs.reader(latin).read(), file);
    List<String> notes = PanelFile.read(new ByteArrayInputStream(file.toByteArray()), "f").notes();
    assertThat(KEYWORDS.lines(notes))
        .singleElement()
        .asString()
        .endsWith("; encoding names another");
    assertThatThrownBy(() -> notes.add("more")).isInstanceOf(UnsupportedOperationException.class);
  }

  @Test
  void anErrorIsOneLineInAnyWords() {
    InputException error = InputException.of("%s %s", "a\r\nb", Setting.DROP.to("c\nd"));
    assertThat(error).hasMessage("a b PanelReader.drop(\"c d\")");
    assertThat(KEYWORDS.message(error)).isEqualTo("a b drop=\"c d\"");
  }

  @ParameterizedTest
  @ValueSource(strings = {"a|drop", "100%", "a|b|c|d|%zz"})
  void aDamagedEncodingIsRefused(String encoded) {
    assertThatThrownBy(() -> Message.decode(encoded)).isInstanceOf(InputException.class);
  }

  @Test
  void argumentsMustFitTheFormat() {
    assertThatThrownBy(() -> Message.of("%s and %s", 1)).hasMessageContaining("do not fit");
    assertThatThrownBy(() -> Message.of("%s", 1, 2)).hasMessageContaining("do not fit");
  }
}
