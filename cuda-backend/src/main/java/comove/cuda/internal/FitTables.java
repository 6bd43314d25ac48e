package comove.cuda.internal;

/**
 * One fit in the form that fits.cu takes.
 *
 * @param packer fit_model.cuh's {@code Model}, and all that it points to
 * @param seconds the longest that a block should take for an iteration, for {@link Pace}
 */
record FitTables(Packer packer, FitWorkspace workspace, double seconds) {}
