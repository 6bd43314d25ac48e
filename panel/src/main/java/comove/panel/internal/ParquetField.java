package comove.panel.internal;

import comove.panel.InputException;
import java.io.IOException;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import org.apache.parquet.column.ColumnDescriptor;
import org.apache.parquet.column.ColumnReader;
import org.apache.parquet.column.impl.ColumnReaderImpl;
import org.apache.parquet.column.page.PageReader;
import org.apache.parquet.format.ConvertedType;
import org.apache.parquet.format.FieldRepetitionType;
import org.apache.parquet.format.SchemaElement;
import org.apache.parquet.format.TimeUnit;
import org.apache.parquet.format.Type;
import org.apache.parquet.io.api.PrimitiveConverter;
import org.apache.parquet.schema.PrimitiveType;
import org.apache.parquet.schema.PrimitiveType.PrimitiveTypeName;
import org.apache.parquet.schema.Type.Repetition;
import org.jspecify.annotations.Nullable;

/** One column of a Parquet file: what its stored values mean, as numbers, dates or text. */
final class ParquetField {
  private static final PrimitiveConverter UNUSED = new PrimitiveConverter() {};
  private static final int JULIAN_DAY_OF_1970 = 2_440_588;
  private static final int SECONDS_A_DAY = 86_400;

  /** Midnight anywhere east of Greenwich is at this hour or later on the day before, in UTC. */
  private static final int FIRST_DOUBTFUL_HOUR = 10;

  private final String place;
  private final SchemaElement element;
  private final ParquetHints hints;
  private final @Nullable Function<ColumnReader, String> date;

  /** The values in one row group, as one of the two arrays. */
  static final class Cells {
    private double @Nullable [] numbers;
    private String @Nullable [] texts;
    private boolean infinite;

    /** The numbers, NaN where missing; null if the column has text or an infinite value. */
    double @Nullable [] plain() {
      return infinite ? null : numbers;
    }

    void addTo(Row row, int record) {
      if (numbers != null && !Double.isNaN(numbers[record])) {
        row.add(numbers[record]);
      } else {
        row.add(texts == null ? "" : texts[record]);
      }
    }
  }

  ParquetField(String file, SchemaElement element, ParquetHints hints) {
    this.element = element;
    this.hints = hints;
    place = file + ", column " + element.name;
    if (element.num_children > 0 || element.repetition_type == FieldRepetitionType.REPEATED) {
      throw new InputException(place + " holds lists or records; write the table without it");
    }
    date = dates();
  }

  /** The heading. An index without a name has none, as in the CSV files of pandas. */
  String name() {
    return element.name.startsWith("__index_level_") ? "" : element.name;
  }

  boolean holdsDates() {
    return date != null;
  }

  Cells decode(ParquetPages pages, int records) throws IOException {
    int present = element.repetition_type == FieldRepetitionType.OPTIONAL ? 1 : 0;
    Cells cells = new Cells();
    if (element.type == Type.DOUBLE && date == null) {
      cells.numbers = ParquetDoubles.decode(pages, records, present == 1);
    }
    if (cells.numbers == null) {
      decodeEach(pages, records, present, cells);
    }
    cells.infinite = cells.numbers != null && Samples.firstInfinite(cells.numbers, records) >= 0;
    return cells;
  }

  private void decodeEach(PageReader pages, int records, int present, Cells cells) {
    PrimitiveType type =
        new PrimitiveType(
            present == 1 ? Repetition.OPTIONAL : Repetition.REQUIRED,
            element.type == Type.BYTE_ARRAY
                ? PrimitiveTypeName.BINARY
                : PrimitiveTypeName.valueOf(element.type.name()),
            element.type_length,
            element.name);
    ColumnDescriptor column = new ColumnDescriptor(new String[] {element.name}, type, 0, present);
    ColumnReader reader = new ColumnReaderImpl(column, pages, UNUSED, null);
    ToDoubleFunction<ColumnReader> number = date == null ? numbers() : null;
    if (number != null) {
      double[] numbers = new double[records];
      for (int i = 0; i < records; i++, reader.consume()) {
        boolean empty = reader.getCurrentDefinitionLevel() < present;
        numbers[i] = empty ? Double.NaN : number.applyAsDouble(reader);
      }
      cells.numbers = numbers;
    } else {
      Function<ColumnReader, String> text =
          date != null ? date : r -> r.getBinary().toStringUsingUTF8();
      String[] texts = new String[records];
      for (int i = 0; i < records; i++, reader.consume()) {
        texts[i] = reader.getCurrentDefinitionLevel() < present ? "" : text.apply(reader);
      }
      cells.texts = texts;
    }
  }

  /** Null for text. */
  private @Nullable ToDoubleFunction<ColumnReader> numbers() {
    var logical = element.logicalType;
    boolean decimal = logical != null && logical.isSetDECIMAL();
    if (decimal || element.converted_type == ConvertedType.DECIMAL) {
      int scale = logical != null && decimal ? logical.getDECIMAL().scale : element.scale;
      return r -> new BigDecimal(unscaled(r), scale).doubleValue();
    }
    if (logical != null && logical.isSetFLOAT16()) {
      throw new InputException(place + " has half precision; write it as doubles");
    }
    boolean unsigned =
        (logical != null && logical.isSetINTEGER() && !logical.getINTEGER().isSigned)
            || element.converted_type == ConvertedType.UINT_32
            || element.converted_type == ConvertedType.UINT_64;
    return switch (element.type) {
      case DOUBLE -> ColumnReader::getDouble;
      case FLOAT -> r -> TypedTable.widen(r.getFloat());
      case BOOLEAN -> r -> r.getBoolean() ? 1 : 0;
      case INT32 ->
          r -> (double) (unsigned ? Integer.toUnsignedLong(r.getInteger()) : r.getInteger());
      case INT64 -> r -> (double) r.getLong() + (unsigned && r.getLong() < 0 ? 0x1p64 : 0);
      default -> null;
    };
  }

  private BigInteger unscaled(ColumnReader reader) {
    return switch (element.type) {
      case INT32 -> BigInteger.valueOf(reader.getInteger());
      case INT64 -> BigInteger.valueOf(reader.getLong());
      default -> new BigInteger(reader.getBinary().getBytes());
    };
  }

  /** Null unless the column holds dates. */
  private @Nullable Function<ColumnReader, String> dates() {
    var logical = element.logicalType;
    ConvertedType converted = element.converted_type;
    if (converted == ConvertedType.DATE || (logical != null && logical.isSetDATE())) {
      return r -> LocalDate.ofEpochDay(r.getInteger()).toString();
    }
    if (element.type == Type.INT96) {
      return r -> {
        ByteBuffer bytes = ByteBuffer.wrap(r.getBinary().getBytes()).order(ByteOrder.LITTLE_ENDIAN);
        long days = bytes.getInt(Long.BYTES) - (long) JULIAN_DAY_OF_1970;
        return day(days * SECONDS_A_DAY + bytes.getLong(0) / 1_000_000_000, true);
      };
    }
    if (logical != null && logical.isSetTIMESTAMP()) {
      TimeUnit unit = logical.getTIMESTAMP().unit;
      long ticks = unit.isSetMILLIS() ? 1_000 : unit.isSetMICROS() ? 1_000_000 : 1_000_000_000;
      return r -> day(Math.floorDiv(r.getLong(), ticks), logical.getTIMESTAMP().isAdjustedToUTC);
    }
    if (converted == ConvertedType.TIMESTAMP_MILLIS
        || converted == ConvertedType.TIMESTAMP_MICROS) {
      long ticks = converted == ConvertedType.TIMESTAMP_MILLIS ? 1_000 : 1_000_000;
      return r -> day(Math.floorDiv(r.getLong(), ticks), true);
    }
    String frequency = element.type == Type.INT64 ? hints.period(element.name) : null;
    return frequency == null ? null : r -> period(r.getLong(), frequency);
  }

  /**
   * The day of a time.
   *
   * @param universal whether it was converted to UTC, so that its day depends on a time zone
   */
  private String day(long seconds, boolean universal) {
    Instant instant = Instant.ofEpochSecond(seconds);
    ZoneId zone = universal ? hints.zone() : ZoneOffset.UTC;
    if (zone == null && instant.atOffset(ZoneOffset.UTC).getHour() >= FIRST_DOUBTFUL_HOUR) {
      throw new InputException(
          place
              + ": the day of "
              + instant
              + " depends on a time zone that the file does not give; store the column as dates");
    }
    return LocalDate.ofInstant(instant, zone == null ? ZoneOffset.UTC : zone).toString();
  }

  /** A period of pandas, which counts from 1970. */
  private String period(long count, String frequency) {
    int weekday = "W-SUN W-MON W-TUE W-WED W-THU W-FRI W-SAT".indexOf(frequency) / 6;
    return switch (frequency) {
      case "D" -> LocalDate.ofEpochDay(count).toString();
      case "M" -> TypedTable.period(1970, count, 12);
      case "Q-DEC" -> TypedTable.period(1970, count, 4);
      case "A-DEC", "Y-DEC" -> TypedTable.period(1970, count, 1);
      // Week 0 ends in the seven days from Sunday 28 December 1969.
      case "W-SUN", "W-MON", "W-TUE", "W-WED", "W-THU", "W-FRI", "W-SAT" ->
          LocalDate.ofEpochDay(7 * count - 4 + weekday).toString();
      default ->
          throw new InputException(
              place + " holds periods of " + frequency + "; store the day on which each ends");
    };
  }
}
