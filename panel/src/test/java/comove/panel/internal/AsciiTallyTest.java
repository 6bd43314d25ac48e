package comove.panel.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import org.junit.jupiter.api.Test;

class AsciiTallyTest {
  @Test
  void everyByteIsJudgedInEveryPlace() {
    for (int length = 1; length < 20; length++) {
      for (int place = 0; place < length; place++) {
        for (int value = 0; value < 256; value++) {
          // What follows the text would be refused, and counted.
          byte[] text = new byte[length + Long.BYTES];
          Arrays.fill(text, 0, length, (byte) 1);
          text[length] = '\n';
          text[place] = (byte) value;
          AsciiTally tally = new AsciiTally();
          boolean ascii = tally.add(text, length);
          assertThat(ascii).isEqualTo(value > 0 && value < 128);
          if (ascii) {
            assertThat(tally.lineEnds()).isEqualTo(value == '\n' || value == '\r' ? 1 : 0);
          }
        }
      }
    }
  }
}
