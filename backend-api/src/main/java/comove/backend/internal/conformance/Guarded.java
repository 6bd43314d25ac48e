package comove.backend.internal.conformance;

import comove.backend.Matrix;
import comove.backend.Scope;
import comove.backend.conformance.ConformanceCase;

/**
 * An operand that is a view into a larger matrix. The border is huge, so that a stray read spoils
 * the result, and it is checked on every download, so that a stray write shows.
 */
final class Guarded {
  private static final int TOP = 2;
  private static final int LEFT = 3;
  private static final double GUARD = 0x1.23p300;

  final Matrix view;
  private final Scope scope;
  private final Matrix whole;

  Guarded(Scope scope, Dense content) {
    this.scope = scope;
    Dense border = Dense.of(content.rows + 2 * TOP, content.columns + 2 * LEFT, (i, j) -> GUARD);
    whole = scope.upload(border.values, border.rows, border.columns);
    view = whole.block(TOP, LEFT, content.rows, content.columns);
    scope.upload(content.values, 0, view);
  }

  Dense read() {
    Dense all = new Dense(whole.rows(), whole.columns(), scope.download(whole));
    for (int i = 0; i < all.rows; i++) {
      for (int j = 0; j < all.columns; j++) {
        boolean inside = i >= TOP && i < all.rows - TOP && j >= LEFT && j < all.columns - LEFT;
        if (!inside && all.get(i, j) != GUARD) {
          throw new IllegalStateException(
              "row " + (i - TOP) + ", column " + (j - LEFT) + " was written, outside the view");
        }
      }
    }
    return all.block(TOP, LEFT, view.rows(), view.columns());
  }

  double error(Dense expected) {
    return ConformanceCase.error(expected.values, read().values);
  }
}
