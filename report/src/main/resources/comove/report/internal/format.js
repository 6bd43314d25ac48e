// Numbers, dates and phrases as a reader sees them.

const NOTHING = "–";
const withMinus = (text) => text.replace(/^-(?=[0.]*$)/, "").replaceAll("-", "−");

/** To so many significant digits, but never rounding the whole part. */
export function significant(value, digits = 3) {
  if (!Number.isFinite(value)) return NOTHING;
  const size = Math.abs(value);
  if (size === 0) return "0";
  if (size < 1e-5 || size >= 1e9) return withMinus(value.toExponential(digits - 1));
  return fixed(value, Math.max(0, digits - 1 - Math.floor(Math.log10(size))));
}

const formats = [];

export function fixed(value, decimals = 0) {
  if (!Number.isFinite(value)) return NOTHING;
  formats[decimals] ??= new Intl.NumberFormat("en", {
    minimumFractionDigits: decimals,
    maximumFractionDigits: decimals,
  });
  return withMinus(formats[decimals].format(value));
}

/** A format with the same decimals for all of some values, so that they can be added by eye. */
export function alike(values) {
  const largest = Math.max(...values.map(Math.abs));
  const decimals = 2 - Math.floor(Math.log10(largest));
  return decimals >= 0 && decimals <= 8 ? (value) => fixed(value, decimals) : significant;
}

export const signed = (value, format) => (value > 0 ? "+" : "") + format(value);

export const percent = (share) => (Number.isFinite(share) ? `${fixed(100 * share)}%` : NOTHING);

export const counted = (count, noun) => `${fixed(count)} ${noun}${count === 1 ? "" : "s"}`;

export const capitalised = (text) => text.charAt(0).toUpperCase() + text.slice(1);

/** The coverage of some bands, as in "68% and 90%". */
export const coverage = (levels) =>
  levels.map((level) => `${Number((100 * level).toFixed(4))}%`).join(" and ");

const DAYS_IN_A_MONTH = 365.2425 / 12;

/** The days from the start of year 0 to that of 1970. */
const EPOCH = 719528;

/**
 * The period of `step` months that starts in a month, which is counted from January of year 0. A
 * week is named by its last day, and a fiscal period by its last month.
 */
export function periodName(month, step) {
  if (step < 1) {
    const day = Math.round(month * DAYS_IN_A_MONTH) + 6 - EPOCH;
    return new Date(day * 24 * 3600 * 1000).toISOString().slice(0, 10);
  }
  if (month % step !== 0) return periodName(Math.round(month) + step - 1, 1);
  const year = Math.floor(month / 12);
  const number = (month % 12) / step + 1;
  if (step === 1) return `${year}-${String(number).padStart(2, "0")}`;
  return step === 12 ? String(year) : `${year}${step === 3 ? "Q" : "H"}${number}`;
}

export const periodUnit = (step) =>
  ({ 1: "month", 3: "quarter", 6: "half-year", 12: "year" })[step] ?? "week";

export const frequencyName = (step) => (step === 12 ? "annual" : `${periodUnit(step)}ly`);

const TRANSFORMS = {
  level: ["level", "level"],
  diff: ["change", "level"],
  diff2: ["second difference", "level"],
  log: ["log level", "log level"],
  "log-diff": ["log change", "log level"],
  "log-diff2": ["second log difference", "log level"],
  "growth-diff": ["change in growth", "cumulated growth"],
  pch: ["% change", "cumulated % change"],
  pca: ["% change, annualised", "cumulated annualised % change"],
  "log-diff-100": ["log change × 100", "log level × 100"],
  "year-on-year": ["% change on a year before", "cumulated % change"],
  "year-on-year-log": ["log change on a year before × 100", "log level × 100"],
  "year-on-year-diff": ["change on a year before", "level"],
};

/** What a transformed series measures, or what it does once its differences are cumulated. */
export const units = (transform, cumulated = false) =>
  TRANSFORMS[transform]?.[cumulated ? 1 : 0] ?? transform;

/** The transformations whose responses are in per cent once they are multiplied by 100. */
const IN_PER_CENT = {
  log: ["%", "%"],
  "log-diff": ["growth, % points", "level, %"],
  "log-diff2": ["change in growth, % points", "level, %"],
  "growth-diff": ["change in growth, % points", "level, %"],
};

/** What a response in per cent measures; undefined if the transformation has no such form. */
export const inPerCent = (transform, cumulated) => IN_PER_CENT[transform]?.[cumulated ? 1 : 0];

/** What a result in some units measures. Old records name none, and are transformed. */
export function quoted(chosen, { transform, step }) {
  const captions = {
    level: "level",
    percent: `% on the ${periodUnit(step)} before`,
    annualised: "% annualised",
    "year-on-year": "% on a year before",
    annual: "% annual average",
  };
  return captions[chosen] ?? (transform ? units(transform) : "transformed");
}
