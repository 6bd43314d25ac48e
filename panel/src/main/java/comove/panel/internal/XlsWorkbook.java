package comove.panel.internal;

import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.apache.poi.hssf.usermodel.HSSFCell;
import org.apache.poi.hssf.usermodel.HSSFRow;
import org.apache.poi.hssf.usermodel.HSSFSheet;
import org.apache.poi.hssf.usermodel.HSSFWorkbook;
import org.apache.poi.ss.usermodel.CellStyle;
import org.apache.poi.ss.usermodel.CellType;
import org.apache.poi.ss.usermodel.FormulaError;
import org.jspecify.annotations.Nullable;

/** An .xls workbook, which is small enough to be held whole. */
final class XlsWorkbook implements Source.Tables {
  private final HSSFWorkbook workbook;
  private final List<Table> tables = new ArrayList<>();

  private XlsWorkbook(String file, HSSFWorkbook workbook) {
    this.workbook = workbook;
    int count = workbook.getNumberOfSheets();
    boolean from1904 = workbook.getInternalWorkbook().isUsing1904DateWindowing();
    for (int i = 0; i < count; i++) {
      tables.add(new Page(file, workbook.getSheetAt(i), count == 1, from1904));
    }
  }

  static Source.Tables open(Source source) {
    chooseLogger();
    try (InputStream in = source.open()) {
      return new XlsWorkbook(source.name(), new HSSFWorkbook(in));
    } catch (IOException | RuntimeException e) {
      throw Worksheet.damaged(source.name(), e);
    }
  }

  /**
   * POI logs through Log4j, which writes to the console if the application has no provider. In that
   * case only, Log4j's fallback is named and silenced.
   */
  private static void chooseLogger() {
    String providers = "META-INF/services/org.apache.logging.log4j.spi.Provider";
    if (System.getProperty("log4j.provider") == null
        && XlsWorkbook.class.getClassLoader().getResource(providers) == null) {
      System.setProperty(
          "log4j.provider", "org.apache.logging.log4j.simple.internal.SimpleProvider");
      System.getProperties().putIfAbsent("org.apache.logging.log4j.simplelog.level", "OFF");
    }
  }

  @Override
  public List<Table> list() {
    return tables;
  }

  @Override
  public void close() throws IOException {
    workbook.close();
  }

  private static final class Page extends Worksheet {
    private final HSSFSheet sheet;

    Page(String file, HSSFSheet sheet, boolean alone, boolean from1904) {
      super(file, sheet.getSheetName(), alone, from1904);
      this.sheet = sheet;
    }

    @Override
    public void forEach(Consumer<Row> consumer) {
      Row row = new Row();
      for (int r = 0; r <= sheet.getLastRowNum(); r++) {
        Source.checkInterrupt();
        row.begin(r + 1L);
        HSSFRow cells = sheet.getRow(r);
        try {
          for (int c = 0; cells != null && c < cells.getLastCellNum(); c++) {
            add(row, cells.getCell(c));
          }
        } catch (RuntimeException e) {
          throw damaged(name(), e);
        }
        consumer.accept(row);
      }
    }

    private void add(Row row, @Nullable HSSFCell cell) {
      if (cell == null) {
        row.add("");
        return;
      }
      CellType type = cell.getCellType();
      switch (type == CellType.FORMULA ? cell.getCachedFormulaResultType() : type) {
        case NUMERIC -> {
          CellStyle style = cell.getCellStyle();
          addNumber(
              row, cell.getNumericCellValue(), style.getDataFormat(), style.getDataFormatString());
        }
        case STRING -> row.add(cell.getStringCellValue());
        case BOOLEAN -> row.add(Boolean.toString(cell.getBooleanCellValue()));
        case ERROR -> row.add(FormulaError.forInt(cell.getErrorCellValue()).getString());
        default -> row.add("");
      }
    }
  }
}
