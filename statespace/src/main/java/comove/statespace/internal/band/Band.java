package comove.statespace.internal.band;

/**
 * Where the entries of a symmetric matrix with a variable band are stored.
 *
 * <p>Tile row I holds the tiles {@code (I, J)} for J from {@code first(I)} to I, one after another.
 * Inside a tile, entry {@code (i, j)} is at {@code 8 j + i}; so a tile row read as a whole is a
 * tall row-major matrix with eight columns, the transpose of those eight rows of the band. The last
 * tile row is padded to eight with rows of the identity.
 */
public final class Band {
  /** Rows and columns of a tile. */
  public static final int TILE = 8;

  /** Entries of a tile. */
  public static final int AREA = TILE * TILE;

  private final int edge;
  private final int area;
  private final int size;
  private final int[] first;
  private final int[] offset;
  private final int[][] below;

  /** The band in which row i reaches back to column {@code firstColumn[i] <= i}. */
  public Band(int[] firstColumn) {
    this(firstColumn, TILE);
  }

  /** The same with tiles of so many rows and columns, in place of eight. */
  public Band(int[] firstColumn, int edge) {
    this.edge = edge;
    area = edge * edge;
    size = firstColumn.length;
    int tiles = (size + edge - 1) / edge;
    first = new int[tiles];
    offset = new int[tiles + 1];
    int[] heights = new int[tiles];
    for (int row = 0; row < tiles; row++) {
      first[row] = row;
      for (int i = row * edge; i < Math.min(size, (row + 1) * edge); i++) {
        first[row] = Math.min(first[row], firstColumn[i] / edge);
      }
      offset[row + 1] = Math.addExact(offset[row], Math.multiplyExact(row - first[row] + 1, area));
      for (int column = first[row]; column < row; column++) {
        heights[column]++;
      }
    }
    below = new int[tiles][];
    for (int column = 0; column < tiles; column++) {
      below[column] = new int[heights[column]];
    }
    for (int row = tiles - 1; row >= 0; row--) {
      for (int column = first[row]; column < row; column++) {
        below[column][--heights[column]] = row;
      }
    }
  }

  /** The order of the matrix, without padding. */
  public int size() {
    return size;
  }

  /** The number of tile rows. */
  public int tiles() {
    return first.length;
  }

  /** The length of an array that holds the band. */
  public int length() {
    return offset[first.length];
  }

  /** The first tile column of a tile row. */
  public int first(int tileRow) {
    return first[tileRow];
  }

  /** The tile rows under the diagonal that reach a tile column, ascending. Do not modify. */
  public int[] below(int tileColumn) {
    return below[tileColumn];
  }

  /** Where a tile starts, for {@code first(tileRow) <= tileColumn <= tileRow}. */
  public int tile(int tileRow, int tileColumn) {
    return offset[tileRow] + (tileColumn - first[tileRow]) * area;
  }

  /** Where entry {@code (i, j)} of the band, or its mirror image, is stored. */
  public int address(int i, int j) {
    int row = Math.max(i, j);
    return tile(row / edge, 0) + Math.min(i, j) * edge + row % edge;
  }
}
