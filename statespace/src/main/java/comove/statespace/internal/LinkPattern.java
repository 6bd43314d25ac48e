package comove.statespace.internal;

import java.util.BitSet;

/**
 * The links of the series that are observed in one set of periods, sorted into classes by gap.
 *
 * <p>Class 0 holds the <em>dense</em> links, whose number in the group is their period: with AR(1)
 * errors those of gap 1, otherwise every observation, with gap 0. The rest are <em>sparse</em>.
 *
 * @param dense the periods with a dense link
 * @param gaps the gap of each class
 * @param counts the number of links in each class
 * @param sparseLinks the group's number of each sparse link, by class and then in time order
 * @param sparseClasses the class of each sparse link
 */
@SuppressWarnings("ArrayRecordComponent") // shared read-only arrays; never compared
public record LinkPattern(
    BitSet dense, int[] gaps, int[] counts, int[] sparseLinks, int[] sparseClasses) {}
